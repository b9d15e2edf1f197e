// A column of labels, such as groups, as numbered levels.
#pragma once

#include "base/pool.h"

// Labels that are one number, or differ only in the case of ASCII letters, are one level. The empty
// label comes first, then numbers, then the rest alphabetically.
typedef struct {
    int level_count;
    const char **labels; // of each level: one of those given
    int *sizes;          // of each level
    int *levels;         // of each subject
} Factor;

bool factor_init(Factor *factor, const char *const *labels, int count, Pool *pool, Error *err);
