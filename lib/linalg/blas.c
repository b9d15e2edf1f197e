#include "linalg/blas.h"

#include <cblas.h>
#include <sys/mman.h>
#include <sys/resource.h>

bool blas_ready(Error *err) {
    enum { WORK_SPACE = 160 << 20 };
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return true;
    void *room = mmap(NULL, WORK_SPACE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return FAIL_AS(err, ERROR_MEMORY, "out of memory: raise ulimit -v");
    munmap(room, WORK_SPACE);
    // OpenBLAS keeps its work space once it has one, so let it take it while there is room.
    double one = 1, square = 0;
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, 1, 1, 1, &one, 1, 0, &square, 1);
    return true;
}

void blas_multiply(int rows, int columns, int inner, const double *a, Layout a_layout,
                   const double *b, Layout b_layout, double keep, double *c) {
    bool a_turned = a_layout == TRANSPOSED, b_turned = b_layout == TRANSPOSED;
    cblas_dgemm(CblasRowMajor, a_turned ? CblasTrans : CblasNoTrans,
                b_turned ? CblasTrans : CblasNoTrans, rows, columns, inner, 1, a,
                a_turned ? rows : inner, b, b_turned ? inner : columns, keep, c, columns);
}
