// Disjoint sets of the numbers below a count. The least member of a set stands for it.
#pragma once

#include "base/pool.h"

// Each number alone. NULL if memory runs out.
static inline int *sets_new(int count, Pool *pool) {
    int *sets = POOL_RAW(pool, int, count);
    for (int i = 0; sets && i < count; i++)
        sets[i] = i;
    return sets;
}

static inline int sets_find(int *sets, int member) {
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

// False if they were in one set already.
static inline bool sets_join(int *sets, int a, int b) {
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    if (a < b)
        sets[b] = a;
    else
        sets[a] = b;
    return a != b;
}
