// Preconditioned conjugate gradients.
#pragma once

#include "base/error.h"

typedef void (*Operator)(void *context, const double *x, double *result);

typedef struct {
    int size;
    Operator apply;
    Operator precondition; // may be NULL
    void *context;
} LinearSystem;

// For a positive definite operator. Starts from zero, and stops when no entry of the residual is
// over tolerance, or after most_steps. *converged tells which.
bool conjugate_gradients(const LinearSystem *system, const double *right, double tolerance,
                         int most_steps, double *x, bool *converged, Error *err);
