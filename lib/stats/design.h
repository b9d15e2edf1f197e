// The linear model of a test: the terms that it adjusts for, then the terms that it tests.
#pragma once

#include "stats/factor.h"

// Start with `Design design = {.count = rows, .last_step = 1};`.
typedef struct {
    int count;
    int nuisance, rank;     // the first `nuisance` of the `rank` terms are adjusted for
    double *basis;          // [term * count + row], orthonormal
    double last_length;     // of what was new in the last term
    double last_step;       // the change in that term of which an effect size is given
    bool paired;            // rows are differences, whose signs are exchangeable, not their order
    const Factor *subjects; // whose each row is; NULL if the rows are exchangeable
} Design;

// Adds what is new in a term of count values. *added is false if earlier terms already span it.
bool design_add(Design *design, const double *term, bool *added, Pool *pool, Error *err);

// Takes the nuisance terms out of each column of a matrix with its rows.
void design_adjust(const Design *design, double *responses, int width);

typedef struct {
    double coefficient;   // of the last term
    double tested, total; // sums of squares
} Fit;

// The least-squares fit of one column of such a matrix, once that is adjusted.
Fit design_fit(const Design *design, const double *column, int width);

static inline const double *design_tested_term(const Design *design, int term) {
    return design->basis + (size_t)(design->nuisance + term) * design->count;
}

// The degrees of freedom of the hypothesis and of the residual.
static inline int design_tested(const Design *design) {
    return design->rank - design->nuisance;
}

static inline int design_residual(const Design *design) {
    return design->count - design->rank;
}
