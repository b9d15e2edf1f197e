#include "mesh/match.h"

#include "mesh/edges.h"

#include <stdlib.h>

// Of the longest edge at a vertex. The rims of a cut move by less.
#define REACH 0.1

typedef struct NumberedPoint {
    Vec3 point;
    int number;
} NumberedPoint;

static int by_place(const void *left, const void *right) {
    const Vec3 *a = left, *b = right;
    for (int axis = 0; axis < 3; axis++)
        if (vec3_at(*a, axis) != vec3_at(*b, axis))
            return vec3_at(*a, axis) < vec3_at(*b, axis) ? -1 : 1;
    return 0;
}

static bool sort_points(OldVertices *old) {
    if (!(old->sorted = POOL_RAW(old->pool, NumberedPoint, old->count)))
        return false;
    for (int v = 0; v < old->count; v++)
        old->sorted[v] = (NumberedPoint){old->points[v], v};
    qsort(old->sorted, (size_t)old->count, sizeof *old->sorted, by_place);
    return true;
}

// Searches both ways from the point's place in the order, until x alone is too far off.
static int find_nearest(const OldVertices *old, Vec3 point, double reach) {
    int low = 0, high = old->count, nearest = -1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (by_place(&old->sorted[middle], &point) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (int way = 1; way >= -1; way -= 2)
        for (int i = way > 0 ? low : low - 1;
             i >= 0 && i < old->count && fabs(old->sorted[i].point.x - point.x) < reach; i += way) {
            double distance = vec3_distance(old->sorted[i].point, point);
            if (distance < reach) {
                reach = distance;
                nearest = old->sorted[i].number;
            }
        }
    return nearest;
}

int *mesh_match_vertices(OldVertices *old, const Mesh *mesh, Pool *pool) {
    SCOPED_POOL(scratch);
    double *longest = POOL_NEW(scratch, double, mesh->vertex_count);
    int *origin = POOL_RAW(pool, int, mesh->vertex_count);
    if (!longest || !origin || (!old->sorted && !sort_points(old)))
        return NULL;
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        int tail = halfedge_tail(mesh, h);
        longest[tail] = fmax(longest[tail], halfedge_length(mesh, h));
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        origin[v] = find_nearest(old, mesh->points[v], REACH * longest[v]);
    return origin;
}
