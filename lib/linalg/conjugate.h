// Preconditioned conjugate gradients, for a positive definite operator.
#pragma once

#include "base/pool.h"

typedef void (*Operator)(void *context, const double *x, double *result);

typedef struct {
    int size;
    Operator apply;
    Operator precondition; // may be NULL
    void *context;
} LinearSystem;

// Starts from zero, and stops when no entry of the residual is over tolerance, or after
// most_steps. *converged tells which.
bool conjugate_gradients(const LinearSystem *system, const double *right, double tolerance,
                         int most_steps, double *x, bool *converged, Error *err);
