#include "stats/factor.h"

#include "base/number.h"
#include "base/utf8.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *label;
    const char *folded, *spelling; // as they are compared
    double rank; // its value, or an infinity that puts it before or after the numbers
    int subject;
} Entry;

static double rank_of(const char *label) {
    double value;
    if (!*label)
        return -INFINITY;
    return number_from_text(label, &value) ? value : INFINITY;
}

static int compare_levels(const Entry *a, const Entry *b) {
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    if (isfinite(a->rank))
        return 0;
    int order = strcmp(a->folded, b->folded);
    return order ? order : strcmp(a->spelling, b->spelling);
}

static int by_label(const void *a, const void *b) {
    int order = compare_levels(a, b);
    return order ? order : strcmp(((const Entry *)b)->label, ((const Entry *)a)->label);
}

bool factor_init(Factor *factor, const char *const *labels, int count, bool keep_case, Pool *pool,
                 Error *err) {
    SCOPED_POOL(scratch);
    Entry *entries = POOL_RAW(scratch, Entry, count);
    *factor = (Factor){.labels = POOL_RAW(pool, const char *, count),
                       .sizes = POOL_NEW(pool, int, count),
                       .levels = POOL_RAW(pool, int, count)};
    if (!entries || !factor->labels || !factor->sizes || !factor->levels)
        return out_of_memory(err);
    for (int i = 0; i < count; i++) {
        entries[i] =
            (Entry){labels[i], utf8_folded(labels[i], scratch),
                    keep_case ? utf8_composed(labels[i], scratch) : "", rank_of(labels[i]), i};
        if (!entries[i].folded || !entries[i].spelling)
            return out_of_memory(err);
    }
    qsort(entries, count, sizeof *entries, by_label);
    for (int i = 0; i < count; i++) {
        if (i == 0 || compare_levels(&entries[i], &entries[i - 1]) != 0)
            factor->labels[factor->level_count++] = entries[i].label;
        factor->levels[entries[i].subject] = factor->level_count - 1;
        factor->sizes[factor->level_count - 1]++;
    }
    return true;
}
