// The linear model of a test: the terms that it adjusts for, then the terms that it tests.
#pragma once

#include "base/pool.h"

// Start with `Design design = {.count = subjects};`.
typedef struct {
    int count;
    int nuisance, rank; // the first `nuisance` of the `rank` terms are adjusted for
    double *basis;      // [term * count + subject], orthonormal
    double last_length; // of what was new in the last term
    bool paired;        // subjects are differences, whose signs are exchangeable, not their order
} Design;

// Adds what is new in a term of count values. *added is false if earlier terms already span it.
bool design_add(Design *design, const double *term, bool *added, Pool *pool, Error *err);

// Takes the nuisance terms out of each column of a matrix with a row for each subject.
void design_adjust(const Design *design, double *responses, int width);
// The coefficient of the last term in the least-squares fit of one column of such a matrix.
double design_last_coefficient(const Design *design, const double *column, int width);

// The degrees of freedom of the hypothesis and of the residual.
static inline int design_tested(const Design *design) {
    return design->rank - design->nuisance;
}

static inline int design_residual(const Design *design) {
    return design->count - design->rank;
}
