#include "linalg/blas.h"

#include <cblas.h>

__attribute__((weak)) bool blas_ready(Error *err) {
    (void)err;
    return true;
}

void blas_multiply(int rows, int columns, int inner, const double *a, Layout a_layout,
                   const double *b, Layout b_layout, double keep, double *c) {
    bool a_turned = a_layout == TRANSPOSED, b_turned = b_layout == TRANSPOSED;
    cblas_dgemm(CblasRowMajor, a_turned ? CblasTrans : CblasNoTrans,
                b_turned ? CblasTrans : CblasNoTrans, rows, columns, inner, 1, a,
                a_turned ? rows : inner, b, b_turned ? inner : columns, keep, c, columns);
}
