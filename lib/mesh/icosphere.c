#include "mesh/icosphere.h"

#include <string.h>

enum { MAX_VALENCE = 6 };

// The edges from one vertex to those of higher number, and the midpoint made for each.
typedef struct {
    int count;
    int neighbour[MAX_VALENCE], midpoint[MAX_VALENCE];
} Midpoints;

// The vertices are the cyclic shifts of (0, ±1, ±golden ratio).
static void set_icosahedron(Mesh *sphere) {
    static const Face faces[20] = {
        {{0, 1, 2}},   {{0, 6, 1}},  {{0, 2, 8}},  {{0, 4, 6}},  {{0, 8, 4}},
        {{1, 7, 2}},   {{1, 6, 5}},  {{1, 5, 7}},  {{2, 7, 3}},  {{2, 3, 8}},
        {{3, 7, 9}},   {{3, 10, 8}}, {{3, 9, 10}}, {{4, 11, 6}}, {{4, 8, 10}},
        {{4, 10, 11}}, {{5, 6, 11}}, {{5, 9, 7}},  {{5, 11, 9}}, {{9, 11, 10}},
    };
    double golden = (1 + sqrt(5)) / 2;
    for (int k = 0; k < 4; k++) {
        Vec3 p = vec3_unit((Vec3){0, k < 2 ? 1 : -1, k % 2 ? -golden : golden});
        sphere->points[3 * k] = p;
        sphere->points[3 * k + 1] = (Vec3){p.z, p.x, p.y};
        sphere->points[3 * k + 2] = (Vec3){p.y, p.z, p.x};
    }
    memcpy(sphere->faces, faces, sizeof faces);
    sphere->vertex_count = 12;
    sphere->face_count = 20;
}

static int midpoint(Mesh *sphere, Midpoints *known, int a, int b) {
    Midpoints *from = &known[a < b ? a : b];
    int to = a < b ? b : a;
    for (int k = 0; k < from->count; k++)
        if (from->neighbour[k] == to)
            return from->midpoint[k];
    int added = sphere->vertex_count++;
    sphere->points[added] = vec3_unit(vec3_add(sphere->points[a], sphere->points[b]));
    from->neighbour[from->count] = to;
    from->midpoint[from->count++] = added;
    return added;
}

// In place: going backwards, the four children of a face overwrite only faces already split.
static bool subdivide(Mesh *sphere, Error *err) {
    SCOPED_POOL(scratch);
    Midpoints *known = POOL_NEW(scratch, Midpoints, sphere->vertex_count);
    if (!known)
        return out_of_memory(err);
    for (int f = sphere->face_count - 1; f >= 0; f--) {
        Face parent = sphere->faces[f], inner;
        for (int k = 0; k < 3; k++)
            inner.corner[k] = midpoint(sphere, known, parent.corner[k], parent.corner[(k + 1) % 3]);
        for (int k = 0; k < 3; k++)
            sphere->faces[4 * f + k] =
                (Face){{parent.corner[k], inner.corner[k], inner.corner[(k + 2) % 3]}};
        sphere->faces[4 * f + 3] = inner;
    }
    sphere->face_count *= 4;
    return true;
}

bool icosphere(Mesh *sphere, int level, Pool *pool, Error *err) {
    int vertex_count = icosphere_vertex_count(level);
    if (!mesh_init(sphere, vertex_count, 2 * vertex_count - 4, pool, err))
        return false;
    set_icosahedron(sphere);
    for (int round = 0; round < level; round++)
        if (!subdivide(sphere, err))
            return false;
    return true;
}
