#include "mesh/repair.h"

#include "mesh/cut.h"
#include "mesh/edges.h"
#include "mesh/holes.h"
#include "mesh/loops.h"
#include "mesh/order.h"
#include "mesh/preflight.h"
#include "mesh/prune.h"
#include "mesh/tidy.h"
#include "mesh/tube.h"

#include <stdint.h>

// The two rims of a cut move this share of the way to their neighbours, so that the caps part.
#define RIM_GAP 0.05

// Removing the flat faces of a patch can pinch the surface again.
enum { MAX_ATTEMPTS = 4 };

static bool fill_holes(Mesh *mesh, int *count, Repairs *repairs, Pool *pool, Error *err) {
    int first_patch = mesh->face_count;
    if (!mesh_fill_holes(mesh, count, pool, err))
        return false;
    for (int f = first_patch; f < mesh->face_count; f++)
        repairs->added_area += face_area(mesh->points, mesh->faces[f]);
    return true;
}

// Whether the loop goes round a bar of the solid, rather than round a tunnel through it.
static bool encircles_solid(const Mesh *mesh, const int *twin, const int *halfedges, int size) {
    Vec3 center = {0};
    for (int i = 0; i < size; i++)
        center =
            vec3_add_scaled(center, 1.0 / size, mesh->points[halfedge_tail(mesh, halfedges[i])]);
    double outward = 0;
    for (int i = 0; i < size; i++) {
        int h = halfedges[i];
        Vec3 normal = vec3_add(vec3_unit(face_normal(mesh->points, mesh->faces[h / 3])),
                               vec3_unit(face_normal(mesh->points, mesh->faces[twin[h] / 3])));
        outward += halfedge_length(mesh, h) *
                   vec3_dot(normal, vec3_sub(mesh->points[halfedge_tail(mesh, h)], center));
    }
    return outward > 0;
}

// partner is NO_TWIN along the rims, and covers the faces before the caps.
static bool separate_rims(Mesh *mesh, const int *partner, int face_count, Error *err) {
    SCOPED_POOL(scratch);
    Vec3 *shift = POOL_NEW(scratch, Vec3, mesh->vertex_count);
    if (!shift)
        return out_of_memory(err);
    for (int h = 0; h < 3 * face_count; h++) {
        if (partner[h] != NO_TWIN)
            continue;
        Vec3 apex = mesh->points[halfedge_apex(mesh, h)];
        int ends[2] = {halfedge_tail(mesh, h), halfedge_head(mesh, h)};
        for (int i = 0; i < 2; i++)
            shift[ends[i]] = vec3_add(shift[ends[i]], vec3_sub(apex, mesh->points[ends[i]]));
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        mesh->points[v] = vec3_add_scaled(mesh->points[v], RIM_GAP / 2, shift[v]);
    return true;
}

// Parts the twins along loop i.
static HandleCut open_loop(const Mesh *mesh, int *twin, const Loops *loops, int i, bool outward) {
    const int *halfedges = loops->halfedges + loops->start[i];
    int size = loops->start[i + 1] - loops->start[i];
    HandleCut cut = {{halfedges[0], twin[halfedges[0]]},
                     0,
                     loops->rival_distance[i],
                     encircles_solid(mesh, twin, halfedges, size) == outward};
    for (int k = 0; k < size; k++) {
        cut.length += halfedge_length(mesh, halfedges[k]);
        twin[twin[halfedges[k]]] = NO_TWIN;
        twin[halfedges[k]] = NO_TWIN;
    }
    return cut;
}

// The faces that a tube leaves may meet at a vertex alone.
static bool cap_rims(Mesh *mesh, Repairs *repairs, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int copies = 0, caps = 0;
    const int *partner = halfedge_twins(mesh, scratch);
    if (!partner)
        return out_of_memory(err);
    if (!mesh_drop_unused_vertices(mesh, NULL, err) ||
        !mesh_cut(mesh, partner, &copies, scratch, err))
        return false;
    // The rims part only once they are capped, so that both caps fold alike and do not cross.
    int face_count = mesh->face_count;
    return fill_holes(mesh, &caps, repairs, pool, err) &&
           separate_rims(mesh, partner, face_count, err);
}

// Cuts along the shortest loops round handles, and caps both sides of each cut.
static bool remove_thinnest_handles(Mesh *mesh, Repairs *repairs, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    if (!mesh_renumber_by_shape(mesh, err))
        return false;
    Loops loops;
    int *twin = halfedge_twins(mesh, scratch), copies = 0;
    if (!twin)
        return out_of_memory(err);
    if (!mesh_find_handle_loops(&loops, mesh, twin, SIZE_MAX, scratch, err))
        return false;
    if (loops.count == 0)
        return FAIL(err, "no loop was found round a handle; mesh the shape again");
    HandleCut *cuts = POOL_RAW(scratch, HandleCut, loops.count);
    if (!cuts)
        return out_of_memory(err);
    bool outward = mesh_volume(mesh) > 0;
    for (int i = 0; i < loops.count; i++) {
        cuts[i] = open_loop(mesh, twin, &loops, i, outward);
        repairs->cut_handles += cuts[i].round_solid;
        repairs->filled_handles += !cuts[i].round_solid;
    }
    return mesh_cut(mesh, twin, &copies, scratch, err) &&
           mesh_drop_tubes(mesh, cuts, loops.count, &repairs->dropped_area, &repairs->doubtful,
                           err) &&
           mesh_drop_pits(mesh, outward, &repairs->dropped_area, err) &&
           cap_rims(mesh, repairs, pool, err);
}

static bool make_sphere(Mesh *mesh, Repairs *repairs, Pool *pool, Error *err) {
    SCOPED_POOL(held);
    if (!fill_holes(mesh, &repairs->filled_holes, repairs, held, err))
        return false;
    while (2 * mesh->vertex_count - mesh->face_count < 4) {
        SCOPED_POOL(next);
        if (!remove_thinnest_handles(mesh, repairs, next, err))
            return false;
        pool_clear(held);
        pool_absorb(held, next);
    }
    pool_absorb(pool, held);
    return true;
}

// A piece whose faces disagree is one-sided, and the preflight says so.
static bool check_two_sided(const Mesh *mesh, Error *err) {
    SCOPED_POOL(scratch);
    const int *ring = edge_rings(mesh, scratch);
    if (!ring)
        return out_of_memory(err);
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (!edge_is_open(ring, h) && !halfedges_oppose(mesh, h, ring[h]))
            return mesh_preflight(mesh, err);
    return true;
}

bool mesh_repair(Mesh *piece, Repairs *repairs, Pool *pool, Error *err) {
    for (int attempt = 1;; attempt++) {
        Mends mends;
        if (!check_two_sided(piece, err) || !make_sphere(piece, repairs, pool, err) ||
            !mesh_check_volume(piece, err) || !mesh_tidy(piece, &mends, pool, err))
            return false;
        if (mesh_preflight(piece, err))
            return true;
        if (is_out_of_memory(err))
            return false;
        if (attempt == MAX_ATTEMPTS)
            return FAIL(err, "the repaired surface keeps zero-area faces where it folds onto "
                             "itself; mesh the shape again");
        Piece *pieces;
        int count;
        if (!mesh_split_pieces(&pieces, &count, repairs, piece, pool, err))
            return false;
        *piece = pieces[0].mesh;
    }
}
