// Which of the faces at a non-manifold edge stay glued to each other.
#include "mesh/cut.h"

#include "mesh/edges.h"
#include "mesh/sets.h"

#include <stdlib.h>

// One of the faces at a non-manifold edge.
typedef struct {
    int halfedge;
    int sheet_size; // the faces that it reaches across manifold edges
    bool opens;     // the solid lies at greater angles
    double angle;   // about the edge
} EdgeFace;

static int by_angle(const void *a, const void *b) {
    const EdgeFace *p = a, *q = b;
    return p->angle != q->angle ? (p->angle > q->angle ? 1 : -1) : p->halfedge - q->halfedge;
}

static int largest_sheet_first(const void *a, const void *b) {
    const EdgeFace *p = a, *q = b;
    return p->sheet_size != q->sheet_size ? q->sheet_size - p->sheet_size
                                          : p->halfedge - q->halfedge;
}

static int list_edge_faces(EdgeFace *around, const Mesh *mesh, const int *ring,
                           const int *sheet_sizes, int last, bool outward) {
    Vec3 origin = mesh->points[halfedge_tail(mesh, last)];
    Vec3 axis = vec3_sub(mesh->points[halfedge_head(mesh, last)], origin);
    Vec3 up = face_normal(mesh->points, mesh->faces[last / 3]), across = vec3_cross(up, axis);
    int count = 0, h = last;
    do {
        h = ring[h];
        Vec3 arm = vec3_sub(mesh->points[halfedge_apex(mesh, h)], origin);
        around[count++] =
            (EdgeFace){h, sheet_sizes[h / 3], halfedges_oppose(mesh, h, last) == outward,
                       atan2(vec3_dot(arm, up) * vec3_norm(axis), vec3_dot(arm, across))};
    } while (h != last);
    return count;
}

// Leaves as many faces that open as close. Those of small sheets go, since they are fins.
static int balance_edge_faces(EdgeFace *around, int count) {
    int opening = 0, kept = 0;
    for (int i = 0; i < count; i++)
        opening += around[i].opens;
    int pairs = opening < count - opening ? opening : count - opening, room[2] = {pairs, pairs};
    qsort(around, count, sizeof *around, largest_sheet_first);
    for (int i = 0; i < count; i++)
        if (room[around[i].opens] > 0) {
            room[around[i].opens]--;
            around[kept++] = around[i];
        }
    return kept;
}

// Matches them like brackets, going twice round the edge.
static void pair_edge_faces(EdgeFace *around, int count, int *stack, int *partner) {
    qsort(around, count, sizeof *around, by_angle);
    for (int i = 0, depth = 0; i < 2 * count; i++) {
        EdgeFace face = around[i % count];
        if (face.opens && i < count) {
            stack[depth++] = face.halfedge;
        } else if (!face.opens && depth > 0 && partner[face.halfedge] == NO_TWIN) {
            partner[face.halfedge] = stack[--depth];
            partner[partner[face.halfedge]] = face.halfedge;
        }
    }
}

static int *measure_sheets(const Mesh *mesh, const int *partner, Pool *pool) {
    int *sheets = sets_new(mesh->face_count, pool), *sizes = POOL_NEW(pool, int, mesh->face_count);
    if (!sheets || !sizes)
        return NULL;
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (partner[h] > h)
            sets_join(sheets, h / 3, partner[h] / 3);
    for (int f = 0; f < mesh->face_count; f++)
        sizes[sets_find(sheets, f)]++;
    for (int f = 0; f < mesh->face_count; f++)
        sizes[f] = sizes[sets_find(sheets, f)];
    return sizes;
}

bool mesh_cut_to_manifold(Mesh *mesh, int *edges, int *copies, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int count = 3 * mesh->face_count;
    const int *ring = edge_rings(mesh, scratch);
    int *partner = POOL_RAW(scratch, int, count), *stack = POOL_RAW(scratch, int, mesh->face_count);
    EdgeFace *around = POOL_RAW(scratch, EdgeFace, mesh->face_count);
    if (!ring || !partner || !stack || !around)
        return out_of_memory(err);
    for (int h = 0; h < count; h++)
        partner[h] = edge_is_manifold(ring, h) ? ring[h] : NO_TWIN;
    const int *sheet_sizes = measure_sheets(mesh, partner, scratch);
    if (!sheet_sizes)
        return out_of_memory(err);
    bool outward = mesh_volume(mesh) >= 0;
    for (int h = 0; h < count; h++) {
        if (!edge_ends_at(ring, h) || edge_is_open(ring, h) || edge_is_manifold(ring, h))
            continue;
        int face_count = list_edge_faces(around, mesh, ring, sheet_sizes, h, outward);
        pair_edge_faces(around, balance_edge_faces(around, face_count), stack, partner);
        ++*edges;
    }
    return mesh_cut(mesh, partner, copies, pool, err);
}
