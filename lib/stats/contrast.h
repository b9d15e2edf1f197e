// Whether aligned shapes differ, and where. The cohort has a row for each row of the design or, if
// that is paired, two rows in turn, of which the first is taken from the second. A design that has
// its subjects is tested by the wild bootstrap, and any other by permutation.
#pragma once

#include "stats/design.h"
#include "stats/measure.h"
#include "stats/resample.h"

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
    Measure measure;       // these three are given
    int level;             // of the icosphere
    const Cohort *signals; // tested in place of the measure, unless NULL
    Mesh mesh;             // the mean shape
    double *estimate, *statistic, *effect_size;
    Findings findings;
    Outcome peak; // of the vertex with the largest F
} ContrastMap;

bool contrast_map(ContrastMap *map, const Cohort *cohort, const Design *design, Shuffling shuffling,
                  Pool *pool, Error *err);

// Whether a paired cohort looks as if its second shapes should have been mirrored: in a sample of
// the pairs, most are much closer that way.
bool contrast_suggests_mirror(bool *suggested, const Cohort *cohort, Error *err);

// Two groups that differ in both size and spread, so that permuting them misleads.
typedef struct {
    bool found;
    int smaller, larger; // levels
    double ratio;        // of the smaller group's spread to the larger one's
} Imbalance;

bool contrast_find_imbalance(Imbalance *imbalance, const Cohort *cohort, const Design *design,
                             const Factor *groups, Error *err);
