#include "mesh/cut.h"

#include "mesh/edges.h"
#include "mesh/sets.h"

#include <stdlib.h>
#include <string.h>

enum { NONE = -1 };

// The first fan at a vertex keeps it, and each other one gets a copy.
static bool separate_fans(Mesh *cut, const Mesh *mesh, const int *partner, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int count = 3 * mesh->face_count, copies = 0;
    int *fans = sets_new(count, scratch), *fans_at = POOL_NEW(scratch, int, mesh->vertex_count);
    if (!fans || !fans_at)
        return out_of_memory(err);
    for (int h = 0; h < count; h++)
        if (partner[h] > h)
            edge_join_corners(mesh, h, partner[h], fans);
    for (int h = 0; h < count; h++)
        if (fans[h] == h)
            fans_at[halfedge_tail(mesh, h)]++;
    for (int v = 0; v < mesh->vertex_count; v++)
        copies += fans_at[v] > 1 ? fans_at[v] - 1 : 0;
    if (!mesh_copy_with_room(cut, mesh, copies, 0, pool, err))
        return false;
    memset(fans_at, 0, mesh->vertex_count * sizeof *fans_at);
    for (int h = 0; h < count; h++) {
        int *corner = &cut->faces[h / 3].corner[h % 3], fan = sets_find(fans, h);
        if (fan != h) {
            *corner = halfedge_tail(cut, fan);
        } else if (!fans_at[*corner]) {
            fans_at[*corner] = 1;
        } else {
            cut->points[cut->vertex_count] = cut->points[*corner];
            *corner = cut->vertex_count++;
        }
    }
    return true;
}

static bool is_doubled(const int *ring, const int *partner, int h) {
    return !edge_is_open(ring, h) && !(edge_is_manifold(ring, h) && ring[h] == partner[h]);
}

static void add_face_with_midpoints(Mesh *halved, Face face, const int midpoint[3]) {
    int polygon[6], size = 0;
    for (int k = 0; k < 3; k++) {
        polygon[size++] = face.corner[k];
        if (midpoint[k] != NONE)
            polygon[size++] = midpoint[k];
    }
    if (size == 3)
        halved->faces[halved->face_count++] = face;
    else
        mesh_add_fan(halved, polygon, size);
}

// A list of faces cannot tell apart two edges with the same ends, so each gets its own midpoint.
static bool halve_doubled_edges(Mesh *halved, const Mesh *mesh, const int *partner, Pool *pool,
                                Error *err) {
    SCOPED_POOL(scratch);
    int count = 3 * mesh->face_count, doubled = 0;
    const int *ring = edge_rings(mesh, scratch);
    int *midpoint = POOL_RAW(scratch, int, count);
    if (!ring || !midpoint)
        return out_of_memory(err);
    for (int h = 0; h < count; h++)
        doubled += is_doubled(ring, partner, h);
    if (!mesh_copy_with_room(halved, mesh, 2 * doubled, 3 * doubled, pool, err))
        return false;
    halved->face_count = 0;
    for (int h = 0; h < count; h++) {
        if (!is_doubled(ring, partner, h)) {
            midpoint[h] = NONE;
        } else if (partner[h] != NO_TWIN && partner[h] < h) {
            midpoint[h] = midpoint[partner[h]];
        } else {
            Vec3 sum = vec3_add(mesh->points[halfedge_tail(mesh, h)],
                                mesh->points[halfedge_head(mesh, h)]);
            midpoint[h] = halved->vertex_count++;
            halved->points[midpoint[h]] = vec3_scale(sum, 0.5);
        }
    }
    for (int f = 0; f < mesh->face_count; f++)
        add_face_with_midpoints(halved, mesh->faces[f], &midpoint[3 * f]);
    return true;
}

bool mesh_cut(Mesh *mesh, const int *partner, int *copies, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Mesh cut;
    if (!separate_fans(&cut, mesh, partner, scratch, err))
        return false;
    *copies += cut.vertex_count - mesh->vertex_count;
    return halve_doubled_edges(mesh, &cut, partner, pool, err);
}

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
