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

// Equal labels are neighbours. A tie goes to the first.
static const char *commonest_label(const Entry *entries, int count) {
    const char *commonest = entries->label;
    for (int i = 0, run = 0, most = 0; i < count; i++) {
        run = i > 0 && strcmp(entries[i].label, entries[i - 1].label) == 0 ? run + 1 : 1;
        if (run > most) {
            most = run;
            commonest = entries[i].label;
        }
    }
    return commonest;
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
    for (int start = 0, end = 0; start < count; start = end) {
        int level = factor->level_count++;
        for (; end < count && compare_levels(&entries[end], &entries[start]) == 0; end++)
            factor->levels[entries[end].subject] = level;
        factor->labels[level] = commonest_label(entries + start, end - start);
        factor->sizes[level] = end - start;
    }
    return true;
}
