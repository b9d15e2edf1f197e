// The linear model of a formula on a roster's members, and what can be tested in it.
//
// Numbers are centred and the levels of a category weigh alike. So a term that is part of an
// interaction is tested at the average of the other parts, whatever their origin or their names.
#pragma once

#include "cohort/formula.h"
#include "cohort/roster.h"
#include "stats/design.h"

// A category of more levels has its pairs compared only on request.
enum { MOST_PAIRED_LEVELS = 6 };

// That a term is zero, given all the others; or that two of its levels are alike.
typedef struct {
    const char *name;     // "group:time", or for a pair "group:time (b - a)"
    const char *contrast; // what is estimated, in words
    int term;
    int first, second; // the levels of a pair; equal for the whole term
    bool testable;     // if not, the listener has heard why
} Hypothesis;

typedef struct {
    const Formula *formula;
    int rows;
    Factor subjects;
    Hypothesis *hypotheses; // each term, followed by its pairs
    int count;
    int chosen; // the hypothesis that was asked for, or else the last term's

    // Private.
    struct Predictor *predictors; // of each variable
    int starts[MAX_TERMS + 1];    // the first column of each term
    double *columns;              // [column * rows + row]
} Regression;

static inline bool hypothesis_is_pair(const Hypothesis *hypothesis) {
    return hypothesis->first != hypothesis->second;
}

// subject names the column that marks the scans of one subject, and chosen a term or a pair; both
// may be NULL. A member that lacks one of the values is reported and leaves the roster.
bool regression_init(Regression *regression, Roster *roster, const Formula *formula,
                     const char *subject, const char *chosen, Error *err);

bool regression_design(Design *design, const Regression *regression, const Hypothesis *hypothesis,
                       Pool *pool, Error *err);
