// Dense algebra on OpenBLAS. Call blas_ready before any BLAS or LAPACK.
#pragma once

#include "base/error.h"

// OpenBLAS retries for ever when it cannot map its work space. A program that may run under a
// limit sets that space aside, and defines this function to say whether there was room.
bool blas_ready(Error *err);

typedef enum { AS_STORED, TRANSPOSED } Layout;

// c (rows by columns) = a (rows by inner) * b (inner by columns) + keep * c, all packed by rows.
void blas_multiply(int rows, int columns, int inner, const double *a, Layout a_layout,
                   const double *b, Layout b_layout, double keep, double *c);

// The thin singular value decomposition a = u diag(values) vt, with values descending. All are
// packed by rows; with k the lesser of rows and columns, u is rows by k and vt is k by columns.
// a is destroyed.
bool lapack_svd(int rows, int columns, double *a, double *u, double *values, double *vt,
                Error *err);
