// A column of labels, such as groups, as numbered levels.
#pragma once

#include "base/pool.h"

// Labels that are one number, or differ only in their Unicode form or, unless keep_case is set, in
// letter case, are one level. The empty label comes first, then numbers, then the rest
// alphabetically.
typedef struct {
    int level_count;
    const char **labels; // of each level: its commonest spelling
    int *sizes;          // of each level
    int *levels;         // of each subject
} Factor;

bool factor_init(Factor *factor, const char *const *labels, int count, bool keep_case, Pool *pool,
                 Error *err);
