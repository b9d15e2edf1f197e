// Sparse Cholesky factors: CHOLMOD's supernodal one, in AMD order, on one thread.
#pragma once

#include "base/pool.h"

// The upper triangle of a symmetric matrix by columns. Rows come in any order, each once.
typedef struct {
    int size;
    int *start; // of each column in row and value, and then their length
    int *row;
    double *value;
} SparseMatrix;

typedef struct Cholesky Cholesky;

// NULL if the matrix is not positive definite or memory runs out.
Cholesky *cholesky_factor(const SparseMatrix *matrix, Error *err);
// Takes the address, so that it serves in SCOPED(cholesky_free). NULL is ignored.
void cholesky_free(Cholesky **cholesky);

// x may be right.
void cholesky_solve(Cholesky *cholesky, const double *right, double *x);
