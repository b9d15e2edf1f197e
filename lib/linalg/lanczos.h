// Trust-region steps in a Krylov space, by Lanczos's method. The step x gains b.x - x.Ax / 2, where
// A may be indefinite, and its length is measured by the matrix that the preconditioner inverts.
#pragma once

#include "linalg/array.h"
#include "linalg/conjugate.h"

enum { MAX_LANCZOS = 20 };

typedef struct {
    LinearSystem system;
    int count;             // of the directions
    double *basis, *duals; // the directions, and their products with the preconditioner's matrix
    double slope;          // of the gain along the first direction; along the others it is 0
    double diagonal[MAX_LANCZOS], beside[MAX_LANCZOS]; // A in that basis
} Lanczos;

bool lanczos_init(Lanczos *lanczos, LinearSystem system, Pool *pool, Error *err);

// Builds a new space, until the gain within the radius lacks about `tolerance` of its greatest, or
// the space is full.
void lanczos_build(Lanczos *lanczos, const double *b, double radius, double tolerance);

typedef struct {
    double gain, length;
    bool is_newton; // the radius did not hold it back
} TrustStep;

// The best step in the space, within any radius.
TrustStep lanczos_step(const Lanczos *lanczos, double radius, double *x);
