// One analysis, factorization and solve, all as CHOLMOD does them by itself: the floor of the
// benchmarks, and the reference for our own solve.
#pragma once

#include "linalg/blas.h"
#include "linalg/cholesky.h"

#include <cholmod.h>
#include <string.h>

static inline bool cholesky_solve_once(const SparseMatrix *matrix, const double *right, double *x,
                                       Error *err) {
    if (!blas_ready(err))
        return false;
    cholmod_common common;
    cholmod_start(&common);
    common.print = 0;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_AMD;
    size_t size = (size_t)matrix->size;
    cholmod_sparse upper = {.nrow = size,
                            .ncol = size,
                            .nzmax = (size_t)matrix->start[size],
                            .p = matrix->start,
                            .i = matrix->row,
                            .x = matrix->value,
                            .stype = 1,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .packed = true};
    memmove(x, right, size * sizeof *x);
    cholmod_dense column = {
        .nrow = size, .ncol = 1, .nzmax = size, .d = size, .x = x, .xtype = CHOLMOD_REAL};
    cholmod_dense *solution = NULL;
    cholmod_factor *factor = cholmod_analyze(&upper, &common);
    if (factor && cholmod_factorize(&upper, factor, &common) && common.status != CHOLMOD_NOT_POSDEF)
        solution = cholmod_solve(CHOLMOD_A, factor, &column, &common);
    bool solved = solution != NULL;
    if (solved)
        memcpy(x, solution->x, size * sizeof *x);
    cholmod_free_dense(&solution, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
    return solved || FAIL(err, "CHOLMOD failed with status %d", common.status);
}
