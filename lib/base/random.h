// Seeded random numbers (SplitMix64). Stored results depend on the sequence: never change it.
#pragma once

#include <stdint.h>

enum { DEFAULT_SEED = 1 };

// Start with `Random random = {seed};`.
typedef struct {
    uint64_t state;
} Random;

// These three give the same bits on every machine.
uint64_t random_bits(Random *random);
double random_uniform(Random *random); // in [0, 1)
int random_below(Random *random, int count);

// Standard normal. Its last bit follows the C library's log.
double random_normal(Random *random);
// Fills order with a permutation of 0 to count - 1.
void random_permutation(Random *random, int *order, int count);
