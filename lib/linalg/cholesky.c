#include "linalg/cholesky.h"

#include "linalg/blas.h"

#include <cholmod.h>

struct Cholesky {
    cholmod_common common;
    cholmod_factor *factor;
    double *ordered, *gathered;
    SparseMatrix unpacked; // the entries of a BlockMatrix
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

static Cholesky *cholesky_new(int size, Error *err) {
    if (!blas_ready(err))
        return NULL;
    SCOPED_POOL(pool);
    Cholesky *self = POOL_NEW(pool, Cholesky, 1);
    double *vectors = POOL_RAW(pool, double, 2 * (size_t)size);
    if (!self || !vectors)
        return null_for_memory(err);
    pool_absorb(&self->pool, pool);
    self->ordered = vectors;
    self->gathered = vectors + size;
    cholmod_start(&self->common);
    self->common.print = 0;
    self->common.nmethods = 1;
    self->common.method[0].ordering = CHOLMOD_AMD;
    self->common.supernodal = CHOLMOD_SUPERNODAL;
    self->common.quick_return_if_not_posdef = true;
    return self;
}

// Without values, it is a pattern.
static cholmod_sparse cholmod_view(const SparseMatrix *matrix) {
    return (cholmod_sparse){.nrow = (size_t)matrix->size,
                            .ncol = (size_t)matrix->size,
                            .nzmax = (size_t)matrix->start[matrix->size],
                            .p = matrix->start,
                            .i = matrix->row,
                            .x = matrix->value,
                            .stype = 1,
                            .itype = CHOLMOD_INT,
                            .xtype = matrix->value ? CHOLMOD_REAL : CHOLMOD_PATTERN,
                            .dtype = CHOLMOD_DOUBLE,
                            .packed = true};
}

static bool factorize(Cholesky *self, const SparseMatrix *matrix, bool *positive, Error *err) {
    cholmod_sparse upper = cholmod_view(matrix);
    cholmod_factorize(&upper, self->factor, &self->common);
    *positive = self->common.status != CHOLMOD_NOT_POSDEF;
    return self->common.status >= CHOLMOD_OK || out_of_memory(err);
}

static bool factor_laplacian(Cholesky *self, const SparseMatrix *matrix, Error *err) {
    cholmod_sparse upper = cholmod_view(matrix);
    bool positive;
    self->factor = cholmod_analyze(&upper, &self->common);
    if (!self->factor)
        return out_of_memory(err);
    return factorize(self, matrix, &positive, err) &&
           (positive || FAIL(err, "the Laplacian is not positive definite"));
}

Cholesky *cholesky_factor(const SparseMatrix *matrix, Error *err) {
    Cholesky *self = cholesky_new(matrix->size, err);
    if (self && !factor_laplacian(self, matrix, err))
        cholesky_free(&self);
    return self;
}

// CHOLMOD ignores the one entry of each diagonal block that lies below the diagonal.
static void unpack_blocks(SparseMatrix *unpacked, const BlockMatrix *matrix) {
    int at = 0;
    for (int column = 0; column < unpacked->size; column++) {
        for (int i = matrix->start[column / 2]; i < matrix->start[column / 2 + 1]; i++) {
            for (int k = 0; k < 2; k++, at++) {
                unpacked->row[at] = 2 * matrix->row[i] + k;
                unpacked->value[at] = matrix->value[i].at[k][column % 2];
            }
        }
        unpacked->start[column + 1] = at;
    }
}

// Ordering the blocks is a quarter of the work of ordering their entries.
static bool analyze_blocks(Cholesky *self, const BlockMatrix *pattern, Error *err) {
    SCOPED_POOL(scratch);
    int size = 2 * pattern->size, entries = 4 * pattern->start[pattern->size];
    SparseMatrix *unpacked = &self->unpacked;
    *unpacked =
        (SparseMatrix){size, POOL_NEW(&self->pool, int, size + 1),
                       POOL_RAW(&self->pool, int, entries), POOL_RAW(&self->pool, double, entries)};
    int *order = POOL_RAW(scratch, int, size);
    cholmod_sparse graph =
        cholmod_view(&(SparseMatrix){pattern->size, pattern->start, pattern->row, NULL});
    if (!unpacked->start || !unpacked->row || !unpacked->value || !order ||
        !cholmod_amd(&graph, NULL, 0, order, &self->common))
        return out_of_memory(err);
    for (int i = size - 1; i >= 0; i--)
        order[i] = 2 * order[i / 2] + i % 2;
    unpack_blocks(unpacked, pattern);
    cholmod_sparse upper = cholmod_view(unpacked);
    self->common.method[0].ordering = CHOLMOD_GIVEN;
    self->factor = cholmod_analyze_p(&upper, order, NULL, 0, &self->common);
    return self->factor || out_of_memory(err);
}

Cholesky *cholesky_analyze(const BlockMatrix *pattern, Error *err) {
    Cholesky *self = cholesky_new(2 * pattern->size, err);
    if (self && !analyze_blocks(self, pattern, err))
        cholesky_free(&self);
    return self;
}

bool cholesky_refactor(Cholesky *cholesky, const BlockMatrix *matrix, bool *positive, Error *err) {
    unpack_blocks(&cholesky->unpacked, matrix);
    return factorize(cholesky, &cholesky->unpacked, positive, err);
}

Supernodes cholesky_supernodes(const Cholesky *cholesky) {
    const cholmod_factor *factor = cholesky->factor;
    return (Supernodes){(int)factor->nsuper, factor->super, factor->pi,  factor->px,
                        factor->s,           factor->x,     factor->Perm};
}

void cholesky_solve(Cholesky *cholesky, const double *right, double *x) {
    const cholmod_factor *factor = cholesky->factor;
    const int *order = factor->Perm;
    Supernodes nodes = cholesky_supernodes(cholesky);
    for (size_t i = 0; i < factor->n; i++)
        cholesky->ordered[i] = right[order[i]];
    supernodal_solve(isa_best(), &nodes, cholesky->ordered, cholesky->gathered);
    for (size_t i = 0; i < factor->n; i++)
        x[order[i]] = cholesky->ordered[i];
}
