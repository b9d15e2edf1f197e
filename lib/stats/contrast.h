// Whether aligned shapes differ, and where. The cohort has a row for each row of the design or, if
// that is paired, two rows in turn, of which the first is taken from the second. A design that has
// its subjects is tested by the wild bootstrap, and any other by permutation.
#pragma once

#include "stats/design.h"
#include "stats/resample.h"
#include "stats/vertex_measure.h"

typedef struct {
    double f, p;
    double explained; // the tested terms' share of what the nuisance terms leave
    // The coefficient of a single tested term and its sandwich error, or their norms if there are
    // many. NAN where there is none.
    double estimate, error;
} Outcome;

// On all the coefficients at once.
bool contrast_test(Outcome *outcome, const Cohort *cohort, const Design *design,
                   Shuffling shuffling, Error *err);

// If one term is tested, estimate is its coefficient, statistic its t, and effect_size Cohen's d.
// Otherwise they are the root mean square of what the tested terms explain, their F, and Cohen's f.
typedef struct {
    VertexMeasure measure; // these three are given
    int level;             // of the icosphere
    const Cohort *signals; // tested in place of the measure, unless NULL
    Mesh mesh;             // the mean shape
    double *estimate, *statistic, *effect_size;
    Findings findings;
    Outcome peak; // of the vertex with the largest F
} ContrastMap;

bool contrast_map(ContrastMap *map, const Cohort *cohort, const Design *design, Shuffling shuffling,
                  Pool *pool, Error *err);
