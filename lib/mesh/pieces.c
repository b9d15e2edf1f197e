#include "mesh/repair.h"

#include "mesh/box.h"
#include "mesh/cut.h"
#include "mesh/halfedge.h"
#include "mesh/preflight.h"
#include "mesh/prune.h"
#include "mesh/sets.h"
#include "mesh/tidy.h"
#include "mesh/weld.h"

#include <stdlib.h>

// The faces and boxes that may be looked at in telling inner pieces from stray ones. The small
// pieces that are left when it runs out count as stray.
#define NESTING_EFFORT 5e7

static bool close_cracks(Mesh *mesh, Repairs *repairs, Pool *pool, Error *err) {
    int moved = 0;
    Mends mends;
    if (!mesh_copy(mesh, mesh, pool, err) || !mesh_snap_cracks(mesh, &moved, err) ||
        (moved > 0 && !mesh_tidy(mesh, &mends, pool, err)))
        return false;
    repairs->snapped_points += moved;
    mesh_drop_collapsed_faces(mesh); // they stay in a mesh that tidying would have emptied
    return true;
}

// Numbers the piece of each vertex in `piece_of`, which is -1 for an unused one.
static int number_pieces(const Mesh *mesh, int *sets, int *piece_of) {
    for (int v = 0; v < mesh->vertex_count; v++)
        piece_of[v] = -1;
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        sets_join(sets, halfedge_tail(mesh, h), halfedge_head(mesh, h));
        piece_of[halfedge_tail(mesh, h)] = 0;
    }
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (piece_of[v] == 0)
            piece_of[v] = sets[v] == v ? count++ : piece_of[sets_find(sets, v)];
    return count;
}

// Gives each piece its stretch of the arrays of `room`, and leaves it empty.
static void divide_arrays(Piece *pieces, int count, Mesh room, const Mesh *mesh,
                          const int *piece_of) {
    for (int v = 0; v < mesh->vertex_count; v++)
        if (piece_of[v] >= 0)
            pieces[piece_of[v]].mesh.vertex_count++;
    for (int f = 0; f < mesh->face_count; f++)
        pieces[piece_of[mesh->faces[f].corner[0]]].mesh.face_count++;
    for (int i = 0; i < count; i++) {
        Mesh size = pieces[i].mesh;
        pieces[i].mesh = (Mesh){.points = room.points, .faces = room.faces};
        room.points += size.vertex_count;
        room.faces += size.face_count;
    }
}

static void fill_pieces(Piece *pieces, const Mesh *mesh, const int *piece_of, int *number) {
    for (int v = 0; v < mesh->vertex_count; v++) {
        if (piece_of[v] < 0)
            continue;
        Mesh *piece = &pieces[piece_of[v]].mesh;
        number[v] = piece->vertex_count++;
        piece->points[number[v]] = mesh->points[v];
    }
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = mesh->faces[f].corner;
        Piece *piece = &pieces[piece_of[corner[0]]];
        piece->mesh.faces[piece->mesh.face_count++] =
            (Face){{number[corner[0]], number[corner[1]], number[corner[2]]}};
        piece->area += face_area(mesh->points, mesh->faces[f]);
    }
}

static int largest_first(const void *a, const void *b) {
    const Piece *p = a, *q = b;
    if (p->area != q->area)
        return p->area > q->area ? -1 : 1;
    return (p->mesh.faces > q->mesh.faces) - (p->mesh.faces < q->mesh.faces);
}

// By the solid angle that the mesh subtends, which small holes hardly change.
static bool encloses(const Mesh *mesh, Vec3 point) {
    double angle = 0;
    for (int f = 0; f < mesh->face_count; f++)
        angle += face_solid_angle(mesh->points, mesh->faces[f], point);
    return fabs(angle) > 2 * PI;
}

// Tries the centres of a few faces, since a vertex may be one where the two pieces touch.
static bool lies_inside(const Mesh *inner, const Mesh *outer, double *effort) {
    enum { PROBES = 4 };
    for (int probe = 0; probe < PROBES; probe++) {
        *effort -= outer->face_count;
        if (!encloses(outer, face_middle(inner, probe * inner->face_count / PROBES)))
            return false;
    }
    return true;
}

static void mark_inner_pieces(Piece *pieces, int count, Box *boxes) {
    double effort = NESTING_EFFORT;
    for (int i = 0; i < count && effort > 0; i++) {
        boxes[i] = box_around(pieces[i].mesh.points, pieces[i].mesh.vertex_count);
        for (int outer = 0; outer < i && !pieces[i].inner; outer++, effort--)
            pieces[i].inner = box_contains(boxes[outer], boxes[i]) &&
                              lies_inside(&pieces[i].mesh, &pieces[outer].mesh, &effort);
    }
}

bool mesh_split_pieces(Piece **pieces, int *count, Repairs *repairs, const Mesh *mesh, Pool *pool,
                       Error *err) {
    SCOPED_POOL(scratch);
    Mesh cut = *mesh, room;
    if (!mesh_check_size(mesh, err) || !close_cracks(&cut, repairs, scratch, err) ||
        !mesh_cut_to_manifold(&cut, &repairs->split_edges, &repairs->split_vertices, scratch,
                              err) ||
        !mesh_init(&room, cut.vertex_count, cut.face_count, pool, err))
        return false;
    int *sets = sets_new(cut.vertex_count, scratch);
    int *piece_of = POOL_RAW(scratch, int, cut.vertex_count);
    int *number = POOL_RAW(scratch, int, cut.vertex_count);
    if (!sets || !piece_of || !number)
        return out_of_memory(err);
    *count = number_pieces(&cut, sets, piece_of);
    *pieces = POOL_NEW(pool, Piece, *count);
    Box *boxes = POOL_RAW(scratch, Box, *count);
    if (!*pieces || !boxes)
        return out_of_memory(err);
    divide_arrays(*pieces, *count, room, &cut, piece_of);
    fill_pieces(*pieces, &cut, piece_of, number);
    qsort(*pieces, *count, sizeof **pieces, largest_first);
    mark_inner_pieces(*pieces, *count, boxes);
    return true;
}
