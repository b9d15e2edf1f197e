#include "mesh/flat.h"

#include "mesh/edges.h"
#include "mesh/order.h"
#include "mesh/prune.h"
#include "mesh/sets.h"

// An edge of a flat face is collapsed if it is at most this share of the longest side. It is above
// FLAT_HEIGHT, so that a flip does not make a face flatter than the one that it mends.
#define SHORT_EDGE (100 * FLAT_HEIGHT)

// Rounding can make flips go round in circles.
enum { FLIPS_PER_FACE = 16 };

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline bool is_flat(const Vec3 *points, Face face) {
    Vec3 a = vec3_sub(points[face.corner[1]], points[face.corner[0]]);
    Vec3 b = vec3_sub(points[face.corner[2]], points[face.corner[0]]);
    Vec3 c = vec3_sub(b, a), normal = vec3_cross(a, b);
    double least = FLAT_HEIGHT * larger(larger(vec3_dot(a, a), vec3_dot(b, b)), vec3_dot(c, c));
    return vec3_dot(normal, normal) <= least * least;
}

int mesh_count_flat_faces(const Mesh *mesh, int *first) {
    int count = 0;
    for (int f = 0; f < mesh->face_count; f++)
        if (is_flat(mesh->points, mesh->faces[f])) {
            if (first && count == 0)
                *first = f;
            count++;
        }
    return count;
}

static int longest_side(const Mesh *mesh, int f) {
    int longest = 3 * f;
    for (int h = 3 * f + 1; h < 3 * f + 3; h++)
        if (halfedge_length(mesh, h) > halfedge_length(mesh, longest))
            longest = h;
    return longest;
}

static bool is_short(const Mesh *mesh, int h) {
    return halfedge_length(mesh, h) <=
           SHORT_EDGE * halfedge_length(mesh, longest_side(mesh, h / 3));
}

bool mesh_collapse_short_edges(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    int *sets = sets_new(mesh->vertex_count, scratch);
    if (!sets)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        if (!is_flat(mesh->points, mesh->faces[f]))
            continue;
        for (int h = 3 * f; h < 3 * f + 3; h++)
            if (is_short(mesh, h))
                *count += sets_join(sets, halfedge_tail(mesh, h), halfedge_head(mesh, h));
    }
    mesh_merge_vertices(mesh, sets);
    return true;
}

typedef struct {
    Mesh *mesh;
    int *twin;
    bool *drop, *waiting;
    int *stack, size; // of the waiting faces
} Flipper;

static void look_again(Flipper *flipper, int h) {
    if (h == NO_TWIN || flipper->waiting[h / 3])
        return;
    flipper->waiting[h / 3] = true;
    flipper->stack[flipper->size++] = h / 3;
}

static void pair(int *twin, int h, int other) {
    twin[h] = other;
    if (other != NO_TWIN)
        twin[other] = h;
}

static void flip(Mesh *mesh, int *twin, int h) {
    int t = twin[h], after_h = halfedge_next(h), after_t = halfedge_next(t);
    int beyond_h = twin[after_h], beyond_t = twin[after_t];
    int apex_h = halfedge_apex(mesh, h), apex_t = halfedge_apex(mesh, t);
    mesh->faces[h / 3].corner[after_h % 3] = apex_t;
    mesh->faces[t / 3].corner[after_t % 3] = apex_h;
    pair(twin, h, beyond_t);
    pair(twin, t, beyond_h);
    pair(twin, after_h, after_t);
}

// Leaves a short edge to be collapsed, and waits while a longer flat face lies beyond.
static bool can_flip(const Mesh *mesh, int h, int t) {
    if (is_short(mesh, halfedge_next(h)) || is_short(mesh, halfedge_previous(h)) ||
        halfedge_apex(mesh, h) == halfedge_apex(mesh, t))
        return false;
    return !is_flat(mesh->points, mesh->faces[t / 3]) || longest_side(mesh, t / 3) == t;
}

static bool mend_face(Flipper *flipper, int f) {
    int *twin = flipper->twin, h = longest_side(flipper->mesh, f), t = twin[h];
    if (t == NO_TWIN) {
        flipper->drop[f] = true;
        for (int side = 3 * f; side < 3 * f + 3; side++) {
            look_again(flipper, twin[side]);
            if (twin[side] != NO_TWIN)
                twin[twin[side]] = NO_TWIN;
        }
        return true;
    }
    if (!can_flip(flipper->mesh, h, t))
        return false;
    flip(flipper->mesh, twin, h);
    for (int k = 0; k < 3; k++, h = halfedge_next(h), t = halfedge_next(t)) {
        look_again(flipper, twin[h]);
        look_again(flipper, twin[t]);
    }
    return true;
}

bool mesh_flip_flat_faces(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    Flipper flipper = {.mesh = mesh,
                       .twin = halfedge_twins(mesh, scratch),
                       .drop = POOL_NEW(scratch, bool, mesh->face_count),
                       .waiting = POOL_NEW(scratch, bool, mesh->face_count),
                       .stack = POOL_RAW(scratch, int, mesh->face_count)};
    if (!flipper.twin || !flipper.drop || !flipper.waiting || !flipper.stack)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++)
        if (is_flat(mesh->points, mesh->faces[f]))
            look_again(&flipper, 3 * f);
    int before = flipper.size;
    if (!mesh_sort_faces(mesh, flipper.stack, flipper.size, err))
        return false;
    for (int budget = FLIPS_PER_FACE * mesh->face_count; flipper.size > 0 && budget > 0;) {
        int f = flipper.stack[--flipper.size];
        flipper.waiting[f] = false;
        if (!flipper.drop[f] && is_flat(mesh->points, mesh->faces[f]))
            budget -= mend_face(&flipper, f);
    }
    mesh_drop_faces(mesh, flipper.drop);
    int after = mesh_count_flat_faces(mesh, NULL);
    *count += before > after ? before - after : 0;
    return true;
}
