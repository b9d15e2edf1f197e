#include "sphere/laplacian.h"

#include <string.h>

typedef struct {
    int low, high, halfedge;
} Edge;

// Lists the halfedges that point to a higher vertex, and returns their count. A branch on that
// would be mispredicted half the time.
static int list_edges(const Metric *metric, Edge *edges) {
    int count = 0;
    for (int h = 0; h < 3 * metric->face_count; h += 3)
        for (int k = 2, next = 0; next < 3; k = next++) {
            edges[count] = (Edge){metric->tail[h + k], metric->tail[h + next], h + k};
            count += edges[count].low < edges[count].high;
        }
    return count;
}

// Column v has room for its diagonal, which comes first, and an entry for each edge from below.
static void count_entries(SparseMatrix *matrix, const Edge *edges, int count, const bool *fixed) {
    for (int i = 0; i < count; i++)
        matrix->start[edges[i].high + 1] += !fixed[edges[i].low] && !fixed[edges[i].high];
    for (int v = 0; v < matrix->size; v++)
        matrix->start[v + 1] += matrix->start[v] + 1;
}

static void fill_entries(SparseMatrix *matrix, const Metric *metric, const Edge *edges, int count,
                         const bool *fixed, int *next) {
    for (int v = 0; v < matrix->size; v++) {
        matrix->row[matrix->start[v]] = v;
        matrix->value[matrix->start[v]] = fixed[v] ? 1 : 0;
        next[v] = matrix->start[v] + 1;
    }
    for (int i = 0; i < count; i++) {
        int low = edges[i].low, high = edges[i].high, h = edges[i].halfedge;
        double weight = (metric->cotangent[h] + metric->cotangent[metric->twin[h]]) / 2;
        matrix->value[matrix->start[low]] += fixed[low] ? 0 : weight;
        matrix->value[matrix->start[high]] += fixed[high] ? 0 : weight;
        if (!fixed[low] && !fixed[high]) {
            matrix->row[next[high]] = low;
            matrix->value[next[high]++] = -weight;
        }
    }
}

// Double edges gave some rows twice. place holds where each row was last put.
static void merge_entries(SparseMatrix *matrix, int *place) {
    memset(place, -1, (size_t)matrix->size * sizeof *place);
    int kept = 0;
    for (int v = 0, i = 0; v < matrix->size; v++) {
        int first = kept;
        for (; i < matrix->start[v + 1]; i++) {
            int row = matrix->row[i];
            if (place[row] >= first) {
                matrix->value[place[row]] += matrix->value[i];
                continue;
            }
            place[row] = kept;
            matrix->row[kept] = row;
            matrix->value[kept++] = matrix->value[i];
        }
        matrix->start[v] = first;
    }
    matrix->start[matrix->size] = kept;
}

bool laplacian_matrix(SparseMatrix *matrix, const Metric *metric, const bool *fixed, Pool *pool,
                      Error *err) {
    SCOPED_POOL(scratch);
    int size = metric->vertex_count, most = size + 3 * metric->face_count / 2;
    *matrix = (SparseMatrix){size, POOL_NEW(pool, int, size + 1), POOL_RAW(pool, int, most),
                             POOL_RAW(pool, double, most)};
    int *places = POOL_RAW(scratch, int, size);
    Edge *edges = POOL_RAW(scratch, Edge, 3 * metric->face_count / 2 + 1);
    if (!matrix->start || !matrix->row || !matrix->value || !places || !edges)
        return out_of_memory(err);
    int count = list_edges(metric, edges);
    count_entries(matrix, edges, count, fixed);
    fill_entries(matrix, metric, edges, count, fixed, places);
    merge_entries(matrix, places);
    return true;
}

bool laplacian_factor(Cholesky *factor, const Metric *metric, const bool *fixed, Pool *pool,
                      Error *err) {
    SCOPED_POOL(scratch);
    SparseMatrix matrix;
    return laplacian_matrix(&matrix, metric, fixed, scratch, err) &&
           cholesky_factor(factor, &matrix, pool, err);
}

void laplacian_apply(const Metric *metric, const double *x, double *product) {
    memset(product, 0, (size_t)metric->vertex_count * sizeof *product);
    for (int h = 0; h < 3 * metric->face_count; h += 3) {
        int a = metric->tail[h], b = metric->tail[h + 1], c = metric->tail[h + 2];
        const double *cotangent = metric->cotangent + h;
        double ab = cotangent[0] * (x[a] - x[b]), bc = cotangent[1] * (x[b] - x[c]);
        double ca = cotangent[2] * (x[c] - x[a]);
        product[a] += (ab - ca) / 2;
        product[b] += (bc - ab) / 2;
        product[c] += (ca - bc) / 2;
    }
}
