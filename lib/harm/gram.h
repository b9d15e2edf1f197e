// The Gram matrix of the basis under a quadrature rule, as an operator. It depends only on the
// rule's moments to twice the degree, so applying it costs L^3, however many samples there were.
#pragma once

#include "base/isa.h"
#include "harm/coef.h"

// Functions on Gauss-Legendre rings, by Fourier mode: arrays of rows, each with a value a ring.
typedef struct {
    int degree, rings;
    double *legendre; // row l (l + 1) / 2 + m: Y_lm at longitude 0
    // Modes 0 to 2 degree of the moments, times the ring's weight.
    double *weight_real, *weight_imag;
    double *mode_real, *mode_imag; // scratch: modes 0 to degree
} Gram;

// moments holds the sum of weight * Y_lm, to twice the degree.
bool gram_init(Gram *gram, int degree, const double *moments, Pool *pool, Error *err);
void gram_apply(Isa isa, const Gram *gram, const double *x, double *product);

// The 2-norm of the matrix less the identity, to about two digits, from below.
bool gram_deviation(const Gram *gram, double *deviation, Error *err);
