#include "linalg/blas.h"

#include "base/pool.h"

#include <cblas.h>
#include <limits.h>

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

// OpenBLAS has no header for its LAPACK. The last argument is Fortran's length of job.
void dgesdd_(const char *job, const int *rows, const int *columns, double *a, const int *a_stride,
             double *values, double *u, const int *u_stride, double *vt, const int *vt_stride,
             double *work, const int *work_size, int *indices, int *info, size_t job_length);

// Fortran sees the transpose of a, so rows swap with columns, and u with vt.
bool lapack_svd(int rows, int columns, double *a, double *u, double *values, double *vt,
                Error *err) {
    int k = rows < columns ? rows : columns;
    if ((double)rows * columns + 5.0 * k * k > INT_MAX)
        return FAIL(err, "a matrix of %d by %d is too large for LAPACK", rows, columns);
    if (!blas_ready(err))
        return false;
    SCOPED_POOL(scratch);
    int *indices = POOL_RAW(scratch, int, 8 * k);
    if (!indices)
        return out_of_memory(err);

    int work_size = -1, info = 0;
    double wanted = 0;
    dgesdd_("S", &columns, &rows, a, &columns, values, vt, &columns, u, &k, &wanted, &work_size,
            indices, &info, 1);
    work_size = (int)wanted;
    double *work = POOL_RAW(scratch, double, work_size);
    if (!work)
        return out_of_memory(err);
    dgesdd_("S", &columns, &rows, a, &columns, values, vt, &columns, u, &k, work, &work_size,
            indices, &info, 1);
    return info == 0 || FAIL(err, "the singular value decomposition failed (dgesdd: %d)", info);
}
