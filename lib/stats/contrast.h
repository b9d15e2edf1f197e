// Whether aligned shapes differ, and where. The cohort has a row for each subject of the design or,
// if that is paired, two rows in turn, of which the first is taken from the second.
#pragma once

#include "mesh/mesh.h"
#include "stats/cohort.h"
#include "stats/permutation.h"

// On all the coefficients at once.
bool contrast_test(Outcome *outcome, const Cohort *cohort, const Design *design,
                   Shuffling shuffling, Error *err);

// Whether a paired cohort looks as if its second shapes should have been mirrored: in a sample of
// the pairs, most are much closer that way.
bool contrast_suggests_mirror(bool *suggested, const Cohort *cohort, Error *err);

// If one term is tested, displacement is its coefficient and statistic its t. Otherwise they are
// the root mean square of what the tested terms explain, and their F.
typedef struct {
    Mesh mesh;                            // the mean shape
    double *displacement, *statistic, *p; // of each vertex
    Outcome peak;                         // of the vertex with the largest F
} ContrastMap;

// On each vertex's position along the normal of the mean shape, over an icosphere of that level.
bool contrast_map(ContrastMap *map, const Cohort *cohort, const Design *design, int level,
                  Shuffling shuffling, Pool *pool, Error *err);
