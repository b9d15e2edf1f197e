// Dense products on OpenBLAS. Linking this file keeps OpenBLAS to one thread, so every other file
// that calls BLAS, LAPACK or CHOLMOD calls blas_ready first.
#pragma once

#include "base/error.h"

// OpenBLAS retries for ever when it cannot map its work space. False if there is no room for it.
bool blas_ready(Error *err);

typedef enum { AS_STORED, TRANSPOSED } Layout;

// c (rows by columns) = a (rows by inner) * b (inner by columns) + keep * c, all packed by rows.
void blas_multiply(int rows, int columns, int inner, const double *a, Layout a_layout,
                   const double *b, Layout b_layout, double keep, double *c);
