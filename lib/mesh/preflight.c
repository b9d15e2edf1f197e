#include "mesh/preflight.h"

#include "base/buffer.h"
#include "mesh/edges.h"
#include "mesh/flat.h"
#include "mesh/prune.h"
#include "mesh/survey.h"

// Below this share of area^(3/2), rounding could decide the volume's sign, and so the handedness.
#define LEAST_VOLUME 1e-8

// Returns -1 if memory runs out.
static int count_reachable_faces(const Mesh *mesh, const int *twin) {
    SCOPED_POOL(scratch);
    bool *reached = POOL_NEW(scratch, bool, mesh->face_count);
    int *queue = POOL_NEW(scratch, int, mesh->face_count + 1);
    if (!reached || !queue)
        return -1;
    int size = 1;
    reached[0] = true;
    for (int i = 0; i < size; i++)
        for (int h = 3 * queue[i]; h < 3 * queue[i] + 3; h++) {
            int beyond = twin[h] / 3;
            queue[size] = beyond;
            size += !reached[beyond];
            reached[beyond] = true;
        }
    return size;
}

// Splitting a pinched vertex would raise the Euler number, which cannot pass 2 on one piece. So a
// mesh that passes here is a manifold too.
static bool check_sphere(const Mesh *mesh, int used_vertices, bool *is_sphere, Error *err) {
    SCOPED_POOL(scratch);
    *is_sphere = false;
    if (2 * used_vertices - mesh->face_count != 4)
        return true;
    const int *twin = halfedge_twins(mesh, scratch);
    if (!twin)
        return out_of_memory(err);
    int reachable = halfedges_all_paired(mesh, twin) ? count_reachable_faces(mesh, twin) : 0;
    *is_sphere = reachable == mesh->face_count;
    return reachable >= 0 || out_of_memory(err);
}

static void add_count(Buffer *text, int count, const char *one, const char *many) {
    buffer_printf(text, "%s%d %s", text->size > 0 ? "; " : "", count, count == 1 ? one : many);
}

// The coordinates find the place in a file whose vertices were welded or count from 1.
static void add_place(Buffer *text, const Mesh *mesh, int vertex) {
    Vec3 p = mesh->points[vertex];
    buffer_printf(text, " at vertex %d (%.5g, %.5g, %.5g)", vertex, p.x, p.y, p.z);
}

static void add_defect(Buffer *text, const Mesh *mesh, Defect defect, const char *one,
                       const char *many) {
    if (defect.count == 0)
        return;
    add_count(text, defect.count, one, many);
    buffer_text(text, defect.count > 1 ? ", one" : "");
    add_place(text, mesh, defect.vertex);
}

static void describe(Buffer *text, const Mesh *mesh, const Survey *survey) {
    if (survey->pieces.count > 1) {
        buffer_printf(text, "%d pieces, the smallest with %d face%s", survey->pieces.count,
                      survey->pieces.size, plural(survey->pieces.size));
        add_place(text, mesh, survey->pieces.vertex);
    }
    if (survey->holes.count > 0) {
        buffer_text(text, text->size > 0 ? "; " : "");
        if (survey->holes.count > 1)
            buffer_printf(text, "%d holes, the largest ", survey->holes.count);
        buffer_printf(text, "a hole of %d edge%s", survey->holes.size, plural(survey->holes.size));
        add_place(text, mesh, survey->holes.vertex);
    }
    if (survey->handles.size > 0)
        add_defect(text, mesh, survey->handles, "handle", "handles");
    else if (survey->handles.count > 0)
        add_count(text, survey->handles.count, "handle", "handles");
    add_defect(text, mesh, survey->branching_edges, "non-manifold edge", "non-manifold edges");
    add_defect(text, mesh, survey->pinched_vertices, "non-manifold vertex",
               "non-manifold vertices");
    add_defect(text, mesh, survey->twists, "non-orientable (one-sided) surface", "");
    add_defect(text, mesh, survey->miswound, "face wound against its neighbours",
               "faces wound against their neighbours");
}

static bool refuse(const Mesh *mesh, Defect flat_faces, Error *err) {
    SCOPED_BUFFER(text);
    Survey survey;
    if (!mesh_survey(&survey, mesh, err))
        return false;
    describe(text, mesh, &survey);
    add_defect(text, mesh, flat_faces, "zero-area face", "zero-area faces");
    if (!buffer_ok(text, err))
        return false;
    if (survey.twists.count > 0)
        return FAIL(err,
                    "not a closed surface of genus 0: %s; it has no outside, so nothing can repair "
                    "it: mesh the shape again",
                    text->data);
    return FAIL_AS(err, ERROR_DAMAGED_MESH, "not a closed surface of genus 0: %s", text->data);
}

static bool check_size(const Mesh *mesh, int flat_faces, Error *err) {
    if (mesh->face_count == 0)
        return FAIL(err, "the mesh has no faces; export the surface, not only its points");
    double extent = mesh_extent(mesh);
    if (extent > 0 && (extent < LEAST_EXTENT || extent > GREATEST_EXTENT))
        return FAIL(err, "the mesh is %.3g across, outside %g to %g; store it in other units",
                    extent, LEAST_EXTENT, GREATEST_EXTENT);
    return flat_faces < mesh->face_count ||
           FAIL(err, "every face has zero area; check the coordinates in the file");
}

bool mesh_check_size(const Mesh *mesh, Error *err) {
    return check_size(mesh, mesh_count_flat_faces(mesh, NULL), err);
}

bool mesh_check_volume(const Mesh *mesh, Error *err) {
    double area = mesh_area(mesh);
    return fabs(mesh_volume(mesh)) > LEAST_VOLUME * area * sqrt(area) ||
           FAIL(err, "the surface encloses no volume, so its outside and its handedness cannot "
                     "be told; check that the file holds a solid shape");
}

bool mesh_preflight(const Mesh *mesh, Error *err) {
    int first_flat = 0, flat = mesh_count_flat_faces(mesh, &first_flat);
    if (!check_size(mesh, flat, err))
        return false;
    int unused = mesh_count_unused_vertices(mesh);
    if (unused < 0)
        return out_of_memory(err);
    bool is_sphere;
    if (!check_sphere(mesh, mesh->vertex_count - unused, &is_sphere, err))
        return false;
    if (!is_sphere || flat > 0)
        return refuse(mesh, (Defect){flat, mesh->faces[first_flat].corner[0], 0}, err);
    if (unused > 0)
        return FAIL_AS(err, ERROR_DAMAGED_MESH, "no face uses %d of the vertices", unused);
    return mesh_check_volume(mesh, err) &&
           (mesh_volume(mesh) > 0 ||
            FAIL_AS(err, ERROR_DAMAGED_MESH, "the faces are wound inward"));
}
