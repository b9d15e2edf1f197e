// The linear model of a formula on a roster's members.
//
// Numbers are centred and the levels of a category weigh alike. So a term that is part of an
// interaction is tested at the average of the other parts, whatever their origin or their names.
#pragma once

#include "cohort/formula.h"
#include "cohort/roster.h"
#include "stats/design.h"

// The values of one variable of the formula.
typedef struct {
    double *numbers; // centred; NULL for a category
    Factor factor;
    double step; // for an effect size: the standard deviation of numbers, or 1
} Predictor;

// How many columns of the model it takes.
static inline int predictor_width(const Predictor *predictor) {
    return predictor->numbers ? 1 : predictor->factor.level_count - 1;
}

typedef struct {
    const Formula *formula;
    int rows;
    Factor subjects;
    Predictor *predictors;     // of each variable
    int starts[MAX_TERMS + 1]; // the first column of each term
    double *columns;           // [column * rows + row]
} Regression;

// subject names the column that marks the scans of one subject, and may be NULL. A member that
// lacks one of the values is reported and leaves the roster.
bool regression_init(Regression *regression, Roster *roster, const Formula *formula,
                     const char *subject, Error *err);

// A term, given all the others; or the difference between two of its levels.
typedef struct {
    int term;
    int first, second; // the levels of a pair; equal for the whole term
} Effect;

static inline bool effect_is_pair(Effect effect) {
    return effect.first != effect.second;
}

// The design that tests the effect, which messages call `name`.
bool regression_design(Design *design, const Regression *regression, Effect effect,
                       const char *name, Pool *pool, Error *err);
