// Sparse Cholesky factors: CHOLMOD's supernodal one, in AMD order, on one thread.
#pragma once

#include "base/isa.h"
#include "base/pool.h"
#include "linalg/blocks.h"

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

// For many matrices of one pattern, which is ordered and analysed once. NULL if memory runs out.
Cholesky *cholesky_analyze(const BlockMatrix *pattern, Error *err);
// Factors one of them. Unless it is *positive definite, no solve may follow.
bool cholesky_refactor(Cholesky *cholesky, const BlockMatrix *matrix, bool *positive, Error *err);

// x may be right.
void cholesky_solve(Cholesky *cholesky, const double *right, double *x);

// The kernel behind cholesky_solve. CHOLMOD's own solve calls BLAS four times for each supernode,
// and most supernodes of a mesh are too small to repay that.
// Supernode s is a dense block by columns: the columns from first_column[s], and the rows listed
// from rows[first_row[s]], which begin with those columns.
typedef struct {
    int count;
    const int *first_column, *first_row, *first_value, *rows;
    const double *values;
    const int *order; // the row of the matrix that each of theirs stands for
} Supernodes;

Supernodes cholesky_supernodes(const Cholesky *cholesky);

// Replaces x by the solution of L L^T y = x. scratch is as long as x.
void supernodal_solve(Isa isa, const Supernodes *nodes, double *x, double *scratch);
