#include "linalg/cholesky.h"

#include "linalg/blas.h"

#include <cholmod.h>

struct Cholesky {
    cholmod_common common;
    cholmod_factor *factor;
    double *ordered, *gathered;
    Pool pool;
};

void cholesky_free(Cholesky **cholesky) {
    Cholesky *self = *cholesky;
    if (!self)
        return;
    cholmod_free_factor(&self->factor, &self->common);
    cholmod_finish(&self->common);
    Pool pool = self->pool; // it holds the Cholesky itself
    pool_clear(&pool);
    *cholesky = NULL;
}

static bool factorize(Cholesky *self, const SparseMatrix *matrix, Error *err) {
    cholmod_start(&self->common);
    self->common.print = 0;
    self->common.nmethods = 1;
    self->common.method[0].ordering = CHOLMOD_AMD;
    self->common.supernodal = CHOLMOD_SUPERNODAL;
    self->ordered = POOL_RAW(&self->pool, double, matrix->size);
    self->gathered = POOL_RAW(&self->pool, double, matrix->size);
    if (!self->ordered || !self->gathered)
        return out_of_memory(err);
    cholmod_sparse upper = {.nrow = (size_t)matrix->size,
                            .ncol = (size_t)matrix->size,
                            .nzmax = (size_t)matrix->start[matrix->size],
                            .p = matrix->start,
                            .i = matrix->row,
                            .x = matrix->value,
                            .stype = 1,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .packed = true};
    self->factor = cholmod_analyze(&upper, &self->common);
    if (self->factor)
        cholmod_factorize(&upper, self->factor, &self->common);
    if (!self->factor || self->common.status < CHOLMOD_OK)
        return out_of_memory(err);
    return self->common.status != CHOLMOD_NOT_POSDEF ||
           FAIL(err, "the Laplacian is not positive definite");
}

Cholesky *cholesky_factor(const SparseMatrix *matrix, Error *err) {
    if (!blas_ready(err))
        return NULL;
    Pool pool = {0};
    Cholesky *self = POOL_NEW(&pool, Cholesky, 1);
    if (!self)
        return null_for_memory(err);
    self->pool = pool;
    if (!factorize(self, matrix, err))
        cholesky_free(&self);
    return self;
}

void cholesky_solve(Cholesky *cholesky, const double *right, double *x) {
    const cholmod_factor *factor = cholesky->factor;
    const int *order = factor->Perm;
    Supernodes nodes = {(int)factor->nsuper, factor->super, factor->pi,
                        factor->px,          factor->s,     factor->x};
    for (size_t i = 0; i < factor->n; i++)
        cholesky->ordered[i] = right[order[i]];
    supernodal_solve(isa_best(), &nodes, cholesky->ordered, cholesky->gathered);
    for (size_t i = 0; i < factor->n; i++)
        x[order[i]] = cholesky->ordered[i];
}
