// Sparse Cholesky factors.
#pragma once

#include "linalg/supernodes.h"

typedef struct {
    Supernodes nodes;
    double *ordered, *gathered; // scratch for a solve
} Cholesky;

// Fails if the matrix is not positive definite.
bool cholesky_factor(Cholesky *factor, const SparseMatrix *matrix, Pool *pool, Error *err);

// For many matrices of one pattern, which is ordered and analysed once.
bool cholesky_analyze(Cholesky *factor, const BlockMatrix *pattern, Pool *pool, Error *err);
// Factors one of them. Unless it is *positive definite, no solve may follow.
bool cholesky_refactor(Cholesky *factor, const BlockMatrix *matrix, bool *positive, Error *err);

// x may be right.
void cholesky_solve(const Cholesky *factor, const double *right, double *x);
