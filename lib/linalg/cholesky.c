#include "linalg/cholesky.h"

#include "linalg/analysis.h"

static bool allocate(Cholesky *factor, int size, Pool *pool, Error *err) {
    *factor = (Cholesky){{.size = size, .order = POOL_RAW(pool, int, size)},
                         POOL_RAW(pool, double, size),
                         POOL_RAW(pool, double, size)};
    return (factor->nodes.order && factor->ordered && factor->gathered) || out_of_memory(err);
}

bool cholesky_factor(Cholesky *factor, const SparseMatrix *matrix, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Supernodes *nodes = &factor->nodes;
    SparseMatrix lower;
    bool positive;
    return allocate(factor, matrix->size, pool, err) &&
           order_by_degree(nodes->order, matrix, err) &&
           sparse_permute(&lower, matrix, nodes->order, scratch, err) &&
           find_supernodes(nodes, &lower, pool, err) &&
           supernodal_factor(isa_best(), nodes, &lower, &positive, err) &&
           (positive || FAIL(err, "the Laplacian is not positive definite"));
}

static bool permute_blocks(SparseMatrix *lower, const BlockMatrix *matrix, const int *order,
                           Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    SparseMatrix entries;
    return sparse_from_blocks(&entries, matrix, scratch, err) &&
           sparse_permute(lower, &entries, order, pool, err);
}

// Ordering the blocks is a quarter of the work of ordering their entries.
bool cholesky_analyze(Cholesky *factor, const BlockMatrix *pattern, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Supernodes *nodes = &factor->nodes;
    SparseMatrix graph = {pattern->size, pattern->start, pattern->row, NULL}, lower;
    if (!allocate(factor, 2 * pattern->size, pool, err) ||
        !order_by_degree(nodes->order, &graph, err))
        return false;
    for (int i = nodes->size - 1; i >= 0; i--)
        nodes->order[i] = 2 * nodes->order[i / 2] + i % 2;
    return permute_blocks(&lower, pattern, nodes->order, scratch, err) &&
           find_supernodes(nodes, &lower, pool, err);
}

bool cholesky_refactor(Cholesky *factor, const BlockMatrix *matrix, bool *positive, Error *err) {
    SCOPED_POOL(scratch);
    SparseMatrix lower;
    return permute_blocks(&lower, matrix, factor->nodes.order, scratch, err) &&
           supernodal_factor(isa_best(), &factor->nodes, &lower, positive, err);
}

void cholesky_solve(const Cholesky *factor, const double *right, double *x) {
    const Supernodes *nodes = &factor->nodes;
    for (int i = 0; i < nodes->size; i++)
        factor->ordered[i] = right[nodes->order[i]];
    supernodal_solve(isa_best(), nodes, factor->ordered, factor->gathered);
    for (int i = 0; i < nodes->size; i++)
        x[nodes->order[i]] = factor->ordered[i];
}
