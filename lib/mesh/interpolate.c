#include "mesh/interpolate.h"

#include "base/buffer.h"
#include "linalg/array.h"
#include "linalg/conjugate.h"
#include "mesh/edges.h"

// Cotangent weights are held within these, so that they are positive and slivers do no harm.
#define LEAST_WEIGHT 0.01
#define GREATEST_WEIGHT 100
#define TOLERANCE 1e-13

enum { KNOWN = -1 };

// From an unknown, by its number among those, to a neighbouring vertex.
typedef struct {
    int unknown, vertex;
    double weight;
} Link;

typedef struct {
    int size;
    int *unknown; // of each vertex, or KNOWN
    double *diagonal;
    const Link *links, *end;
} Laplacian;

static void apply(void *context, const double *x, double *product) {
    const Laplacian *laplacian = context;
    for (int i = 0; i < laplacian->size; i++)
        product[i] = laplacian->diagonal[i] * x[i];
    for (const Link *link = laplacian->links; link < laplacian->end; link++)
        if (laplacian->unknown[link->vertex] != KNOWN)
            product[link->unknown] -= link->weight * x[laplacian->unknown[link->vertex]];
}

static void divide_by_diagonal(void *context, const double *x, double *result) {
    const Laplacian *laplacian = context;
    for (int i = 0; i < laplacian->size; i++)
        result[i] = laplacian->diagonal[i] > 0 ? x[i] / laplacian->diagonal[i] : 0;
}

static bool link_unknowns(Laplacian *laplacian, const Mesh *mesh, Pool *pool, Error *err) {
    SCOPED_BUFFER(links);
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        const int ends[2] = {halfedge_tail(mesh, h), halfedge_head(mesh, h)};
        for (int i = 0; i < 2; i++) {
            Link link = {.unknown = laplacian->unknown[ends[i]], .vertex = ends[1 - i]};
            if (link.unknown == KNOWN)
                continue;
            link.weight = fmin(fmax(halfedge_cotangent(mesh, h), LEAST_WEIGHT), GREATEST_WEIGHT);
            laplacian->diagonal[link.unknown] += link.weight;
            buffer_add(links, &link, sizeof link);
        }
    }
    size_t count = links->size / sizeof(Link);
    if (!(laplacian->links = buffer_release(links, pool)))
        return out_of_memory(err);
    laplacian->end = laplacian->links + count;
    return true;
}

static bool solve_column(Laplacian *laplacian, int vertex_count, double *values, size_t stride,
                         Error *err) {
    SCOPED_POOL(scratch);
    int size = laplacian->size;
    double *right = POOL_NEW(scratch, double, size), *x = POOL_RAW(scratch, double, size);
    if (!right || !x)
        return out_of_memory(err);
    for (const Link *link = laplacian->links; link < laplacian->end; link++)
        if (laplacian->unknown[link->vertex] == KNOWN)
            right[link->unknown] += link->weight * values[link->vertex * stride];
    bool converged;
    if (!conjugate_gradients(&(LinearSystem){size, apply, divide_by_diagonal, laplacian}, right,
                             TOLERANCE * array_peak(right, size), 1000 + 100 * (int)sqrt(size), x,
                             &converged, err))
        return false;
    for (int v = 0; v < vertex_count; v++)
        if (laplacian->unknown[v] != KNOWN)
            values[v * stride] = x[laplacian->unknown[v]];
    return converged || FAIL(err, "the values at %d vertices could not be interpolated", size);
}

bool mesh_interpolate(const Mesh *mesh, const bool *known, VertexValues values, Error *err) {
    SCOPED_POOL(scratch);
    Laplacian laplacian = {.unknown = POOL_RAW(scratch, int, mesh->vertex_count)};
    if (!laplacian.unknown)
        return out_of_memory(err);
    for (int v = 0; v < mesh->vertex_count; v++)
        laplacian.unknown[v] = known[v] ? KNOWN : laplacian.size++;
    if (laplacian.size == 0)
        return true;
    if (!(laplacian.diagonal = POOL_NEW(scratch, double, laplacian.size)))
        return out_of_memory(err);
    if (!link_unknowns(&laplacian, mesh, scratch, err))
        return false;
    for (int column = 0; column < values.columns; column++)
        if (!solve_column(&laplacian, mesh->vertex_count, values.values + column,
                          (size_t)values.columns, err))
            return false;
    return true;
}
