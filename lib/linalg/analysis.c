#include "linalg/analysis.h"

#include <cholmod.h>
#include <math.h>

// The ordering takes the square of a row's length in time, so it leaves longer ones to the end.
enum { LONGEST_SPARSE_ROW = 200 };
// A wider supernode would not stay in the cache while it updates others.
enum { WIDEST_SUPERNODE = 96 };

typedef enum { LOWER = -1, UPPER = 1 } Triangle;

static cholmod_sparse pattern_of(const SparseMatrix *matrix, Triangle triangle) {
    return (cholmod_sparse){.nrow = (size_t)matrix->size,
                            .ncol = (size_t)matrix->size,
                            .nzmax = (size_t)matrix->start[matrix->size],
                            .p = matrix->start,
                            .i = matrix->row,
                            .stype = triangle,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_PATTERN,
                            .dtype = CHOLMOD_DOUBLE,
                            .packed = true};
}

bool order_by_degree(int *order, const SparseMatrix *matrix, Error *err) {
    SCOPED(cholmod_finish) cholmod_common common;
    cholmod_start(&common);
    common.print = 0;
    common.method[0].prune_dense = LONGEST_SPARSE_ROW / sqrt(matrix->size);
    cholmod_sparse graph = pattern_of(matrix, UPPER);
    return cholmod_amd(&graph, NULL, 0, order, &common) || out_of_memory(err);
}

// The steps of cholmod_analyze, which would permute the matrix four times on the way.
static bool analyze(cholmod_factor *factor, cholmod_sparse lower, cholmod_common *common) {
    SCOPED_POOL(scratch);
    size_t size = lower.nrow;
    int *parent = POOL_RAW(scratch, int, size), *postorder = POOL_RAW(scratch, int, size);
    int *work = POOL_RAW(scratch, int, 2 * size);
    cholmod_sparse *upper = cholmod_transpose(&lower, 0, common);
    bool done = parent && postorder && work && upper && cholmod_etree(upper, parent, common) &&
                cholmod_postorder(parent, size, NULL, postorder, common) >= 0 &&
                cholmod_rowcolcounts(&lower, NULL, 0, parent, postorder, NULL, factor->ColCount,
                                     work, work + size, common) &&
                cholmod_super_symbolic(upper, NULL, parent, factor, common);
    cholmod_free_sparse(&upper, common);
    return done;
}

static bool list_supernodes(Supernodes *nodes, const cholmod_factor *factor, Pool *pool) {
    const int *first_column = factor->super, *first_row = factor->pi;
    const int *rows = POOL_COPY(pool, int, factor->s, factor->ssize);
    double *values = POOL_RAW(pool, double, factor->xsize + SUPERNODE_PADDING);
    nodes->list = POOL_RAW(pool, Supernode, factor->nsuper + factor->n / WIDEST_SUPERNODE);
    if (!rows || !values || !nodes->list)
        return false;
    nodes->count = 0;
    for (size_t s = 0; s < factor->nsuper; s++) {
        for (int column = first_column[s]; column < first_column[s + 1];) {
            int left = first_column[s + 1] - column, top = first_row[s] + column - first_column[s];
            Supernode node = {column, left < WIDEST_SUPERNODE ? left : WIDEST_SUPERNODE,
                              first_row[s + 1] - top, rows + top, values};
            nodes->list[nodes->count++] = node;
            values += (size_t)node.width * node.height;
            column += node.width;
        }
    }
    return true;
}

bool find_supernodes(Supernodes *nodes, const SparseMatrix *lower, Pool *pool, Error *err) {
    SCOPED(cholmod_finish) cholmod_common common;
    cholmod_start(&common);
    common.print = 0;
    cholmod_factor *factor = cholmod_allocate_factor((size_t)lower->size, &common);
    bool found = factor && analyze(factor, pattern_of(lower, LOWER), &common) &&
                 list_supernodes(nodes, factor, pool);
    cholmod_free_factor(&factor, &common);
    return found || out_of_memory(err);
}
