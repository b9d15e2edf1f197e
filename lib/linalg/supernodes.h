// A Cholesky factor as dense blocks, and the arithmetic on it. CHOLMOD's own calls BLAS several
// times for each block, and most blocks of a mesh are too small to repay that.
#pragma once

#include "base/isa.h"
#include "base/pool.h"
#include "linalg/sparse.h"

// Consecutive columns of the factor that have the same rows.
typedef struct {
    int first_column, width, height;
    const int *rows; // ascending, and beginning with those columns
    double *values;  // by columns; the next supernode's follow
} Supernode;

typedef struct {
    int size, count;
    Supernode *list;
    int *order; // the row of the matrix that each of theirs stands for
} Supernodes;

// The room that must follow the last values.
enum { SUPERNODE_PADDING = 16 };

// Fills the values from the lower triangle of a matrix that is in their order, if it is *positive
// definite.
bool supernodal_factor(Isa isa, const Supernodes *nodes, const SparseMatrix *lower, bool *positive,
                       Error *err);
// Replaces x by the solution of L L^T y = x. scratch is as long as x.
void supernodal_solve(Isa isa, const Supernodes *nodes, double *x, double *scratch);
