#include "io/volume/datasets.h"

enum { MAX_LISTED = 12 };

void datasets_add(Datasets *datasets, const char *path) {
    if (datasets->count == 0)
        buffer_text(&datasets->first, path);
    if (datasets->count < MAX_LISTED)
        buffer_printf(&datasets->listing, "%s%.200s", datasets->count > 0 ? ", " : "", path);
    if (datasets->count == MAX_LISTED)
        buffer_text(&datasets->listing, " and more");
    datasets->count++;
}

void datasets_clear(Datasets *datasets) {
    buffer_clear(&datasets->first);
    buffer_clear(&datasets->listing);
}

const char *datasets_only(const Datasets *datasets, Pool *pool, Error *err) {
    if (!buffer_ok(&datasets->first, err) || !buffer_ok(&datasets->listing, err))
        return NULL;
    if (datasets->count == 1) {
        const char *path = pool_text(pool, datasets->first.data, datasets->first.size);
        return path ? path : null_for_memory(err);
    }
    if (datasets->count == 0)
        error_set(err, ERROR_OTHER,
                  "it holds no array of three dimensions or more (links are not searched)");
    else
        error_set(err, ERROR_SEVERAL_DATASETS, "it holds %zu datasets: %s", datasets->count,
                  datasets->listing.data);
    return NULL;
}

bool datasets_lack(const Datasets *datasets, const char *chosen, Error *err) {
    return buffer_ok(&datasets->listing, err) &&
           FAIL(err, "it has no dataset `%.200s`; it has %s", chosen,
                datasets->count > 0 ? datasets->listing.data : "none of three dimensions or more");
}
