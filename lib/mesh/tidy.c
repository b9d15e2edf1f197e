#include "mesh/tidy.h"

#include "mesh/edges.h"
#include "mesh/flat.h"
#include "mesh/prune.h"
#include "mesh/weld.h"
#include "mesh/winding.h"

// Mending one flat face can expose another; real files need two or three rounds.
enum { MAX_ROUNDS = 8 };

// The quick test that most meshes pass.
static bool check_clean(const Mesh *mesh, bool *clean, Error *err) {
    SCOPED_POOL(scratch);
    const int *twin = halfedge_twins(mesh, scratch);
    int unused = mesh_count_unused_vertices(mesh);
    if (!twin || unused < 0)
        return out_of_memory(err);
    *clean = unused == 0 && halfedges_all_paired(mesh, twin) &&
             mesh_count_flat_faces(mesh, NULL) == 0 && mesh_volume(mesh) >= 0;
    return true;
}

static bool mend_faces(Mesh *mesh, Mends *mends, Error *err) {
    for (int round = 0;; round++) {
        if (!mesh_collapse_short_edges(mesh, &mends->short_edges, err) ||
            !mesh_drop_repeated_faces(mesh, &mends->repeated_faces, err) ||
            !mesh_agree_winding(mesh, &mends->rewound_faces, err))
            return false;
        if (round == MAX_ROUNDS || mesh_count_flat_faces(mesh, NULL) == 0)
            return true;
        if (!mesh_flip_flat_faces(mesh, &mends->flat_faces, err))
            return false;
    }
}

// Only a closed mesh has an inside.
static bool wind_outward(Mesh *mesh, Mends *mends, Error *err) {
    SCOPED_POOL(scratch);
    const int *twin = halfedge_twins(mesh, scratch);
    if (!twin)
        return out_of_memory(err);
    mends->inward = halfedges_all_paired(mesh, twin) && mesh_volume(mesh) < 0;
    if (mends->inward)
        mesh_reverse_winding(mesh);
    return true;
}

static bool mend(Mesh *mesh, Mends *mends, Error *err) {
    mends->unused_vertices = mesh_count_unused_vertices(mesh);
    if (mends->unused_vertices < 0)
        return out_of_memory(err);
    mends->flat_faces = mesh_drop_collapsed_faces(mesh);
    // A repeated face would hide a seam along its edges.
    return mesh_drop_repeated_faces(mesh, &mends->repeated_faces, err) &&
           mesh_weld(mesh, &mends->welded_points, err) && mend_faces(mesh, mends, err) &&
           mesh_drop_unused_vertices(mesh, mends->origin, err) &&
           (mesh->face_count == 0 || wind_outward(mesh, mends, err));
}

bool mesh_tidy(Mesh *mesh, Mends *mends, Pool *pool, Error *err) {
    *mends = (Mends){0};
    bool clean;
    if (!check_clean(mesh, &clean, err))
        return false;
    double extent = clean ? 0 : mesh_extent(mesh);
    if (clean || extent < LEAST_EXTENT || extent > GREATEST_EXTENT)
        return true;

    SCOPED_POOL(work);
    Mesh tidy;
    Mends made = {.origin = POOL_RAW(work, int, mesh->vertex_count)};
    if (!made.origin)
        return out_of_memory(err);
    if (!mesh_copy(&tidy, mesh, work, err) || !mend(&tidy, &made, err))
        return false;
    if (tidy.face_count == 0)
        return true;
    if (tidy.vertex_count == mesh->vertex_count && tidy.face_count == mesh->face_count &&
        made.flat_faces == 0)
        made.origin = NULL;
    pool_absorb(pool, work);
    *mesh = tidy;
    *mends = made;
    return true;
}
