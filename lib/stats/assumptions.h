// Signs that a cohort is not as a test takes it to be.
#pragma once

#include "stats/cohort.h"
#include "stats/design.h"

// Whether a paired cohort looks as if its second shapes should have been mirrored: in a sample of
// the pairs, most are much closer that way.
bool pairs_suggest_mirror(bool *suggested, const Cohort *cohort, Error *err);

// Two groups that differ in both size and spread, so that permuting them misleads.
typedef struct {
    bool found;
    int smaller, larger; // levels
    double ratio;        // of the smaller group's spread to the larger one's
} Imbalance;

bool find_imbalance(Imbalance *imbalance, const Cohort *cohort, const Design *design,
                    const Factor *groups, Error *err);
