#include "mesh/cut.h"

#include "mesh/edges.h"
#include "mesh/sets.h"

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
