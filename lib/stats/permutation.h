// Permutation tests of a linear model with many responses, after Freedman and Lane (1983): what
// the nuisance terms leave is shuffled among the subjects or, for pairs, has its signs flipped.
#pragma once

#include "stats/design.h"

#include <stdint.h>

typedef struct {
    double *values; // [subject * width + column]; a test takes the nuisance terms out of them
    int width;
    double resolution; // a column that varies by less than this counts as constant
} Responses;

typedef struct {
    int permutations;
    uint64_t seed;
} Shuffling;

typedef struct {
    double f;         // tested over residual mean square; huge but finite if there is no residual
    double explained; // the tested terms' share of what the nuisance terms leave
    double spread;    // the root mean square of what they explain
    double p;         // (1 + permutations that explain as much) / (1 + permutations)
} Outcome;

// A test for each `pooled` columns in turn, on their summed squares; of all columns at once, that
// is Goodall's F. Each p is corrected for the number of tests, by holding its F against the largest
// F of every permutation.
bool permutation_test(Outcome *outcomes, const Design *design, Responses *responses, int pooled,
                      Shuffling shuffling, Error *err);
