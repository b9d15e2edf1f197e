// The coefficients of both models by weighted least squares (Section 8.2).
#pragma once

#include "harm/gram.h"
#include "harm/quadrature.h"

// Past this, some harmonic all but vanishes on the samples, or passes for another.
#define MAX_GRAM_DEVIATION 0.8

typedef struct {
    Vec3 center; // equation (3)
    Coef coefs[MODEL_COUNT];
    Gram gram;
    double gram_deviation;
    double residuals[MODEL_COUNT]; // absolute and squared, as in Proposition 2.4
} Fit;

// Fails if the samples cannot carry the degree.
bool fit_samples(Fit *fit, const Samples *samples, int degree, Pool *pool, Error *err);
// By the same fit, of values at the vertices of the mesh on which the samples have their places.
bool fit_signal(Coef *coef, const Fit *fit, const Samples *samples, const Mesh *mesh,
                const double *values, Pool *pool, Error *err);
