#include "stats/factor.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *label;
    int subject;
} Entry;

static int by_label(const void *a, const void *b) {
    const char *first = ((const Entry *)a)->label, *second = ((const Entry *)b)->label;
    int order = strcasecmp(first, second);
    return order ? order : strcmp(second, first);
}

bool factor_init(Factor *factor, const char *const *labels, int count, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Entry *entries = POOL_RAW(scratch, Entry, count);
    *factor = (Factor){.labels = POOL_RAW(pool, const char *, count),
                       .sizes = POOL_NEW(pool, int, count),
                       .levels = POOL_RAW(pool, int, count)};
    if (!entries || !factor->labels || !factor->sizes || !factor->levels)
        return out_of_memory(err);
    for (int i = 0; i < count; i++)
        entries[i] = (Entry){labels[i], i};
    qsort(entries, count, sizeof *entries, by_label);
    for (int i = 0; i < count; i++) {
        if (i == 0 || strcasecmp(entries[i].label, entries[i - 1].label) != 0)
            factor->labels[factor->level_count++] = entries[i].label;
        factor->levels[entries[i].subject] = factor->level_count - 1;
        factor->sizes[factor->level_count - 1]++;
    }
    return true;
}
