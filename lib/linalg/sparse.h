// Sparse symmetric matrices.
#pragma once

#include "base/pool.h"
#include "linalg/blocks.h"

// One triangle, by columns: the upper, unless its name says otherwise. Rows come in any order, each
// once.
typedef struct {
    int size;
    int *start; // of each column in row and value, and then their length
    int *row;
    double *value;
} SparseMatrix;

bool sparse_from_blocks(SparseMatrix *matrix, const BlockMatrix *blocks, Pool *pool, Error *err);
// Row and column i of the result are order[i] of the matrix.
bool sparse_permute(SparseMatrix *lower, const SparseMatrix *matrix, const int *order, Pool *pool,
                    Error *err);
