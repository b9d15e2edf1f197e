// The coefficients of both models by weighted least squares (sec:comp-coef).
#pragma once

#include "harm/coef.h"
#include "harm/samples.h"

// Past this, some harmonic all but vanishes on the samples, or passes for another.
#define MAX_GRAM_DEVIATION 0.8

typedef struct {
    Vec3 center; // eq:center
    Coef radial, coord;
    double gram_deviation;
    double radial_residual, coord_residual; // absolute and squared, as in prop:truncation
} Fit;

// Fails if the samples cannot carry the degree; the caller can add what to do about it.
bool fit_samples(Fit *fit, const Samples *samples, int degree, Pool *pool, Error *err);
