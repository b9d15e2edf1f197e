// Dense factorizations on LAPACK.
#pragma once

#include "base/error.h"

// The thin singular value decomposition a = u diag(values) vt, with values descending. All are
// packed by rows; with k the lesser of rows and columns, u is rows by k and vt is k by columns.
// a is destroyed.
bool lapack_svd(int rows, int columns, double *a, double *u, double *values, double *vt,
                Error *err);
