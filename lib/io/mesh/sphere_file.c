#include "io/mesh/sphere_file.h"

#include "base/random.h"
#include "io/decode.h"
#include "mesh/preflight.h"
#include "mesh/tidy.h"
#include "sphere/distortion.h"
#include "sphere/given.h"
#include "stage/maps.h"
#include "stage/stages.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <string.h>

static uint64_t scramble(uint64_t value) {
    return random_bits(&(Random){value});
}

// The same for any order of the faces and of their corners.
static uint64_t face_digest(const Mesh *mesh) {
    uint64_t digest = 0;
    for (const Face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        digest += scramble(scramble(face->corner[0]) + scramble(face->corner[1]) +
                           scramble(face->corner[2]));
    return digest;
}

static bool same_faces(const Mesh *a, const Mesh *b) {
    return a->vertex_count == b->vertex_count && a->face_count == b->face_count &&
           face_digest(a) == face_digest(b);
}

// The points from `stored` on are the centres of polygons.
static void place_centers(Mesh *sphere, int stored) {
    Vec3 *points = sphere->points;
    memset(points + stored, 0, (size_t)(sphere->vertex_count - stored) * sizeof *points);
    for (const Face *face = sphere->faces; face < sphere->faces + sphere->face_count; face++)
        for (int k = 0; k < 3; k++) {
            int corner = face->corner[k];
            if (corner >= stored)
                points[corner] = vec3_add(points[corner], points[face->corner[(k + 1) % 3]]);
        }
    for (int i = stored; i < sphere->vertex_count; i++)
        points[i] = vec3_unit(points[i]);
}

// The file's polygons must be split as the surface's were, so they borrow its points for that.
static bool read_sphere(Mesh *sphere, Record *holder, const char *path, const Mesh *surface,
                        Error *err) {
    SCOPED(input_close) Input *input = input_open(path, err);
    SCOPED(mesh_file_clear) MeshFile file = {.path = path};
    if (!input || !decode_mesh_file(input, &file, err))
        return false;
    int stored = (int)mesh_file_vertex_count(&file);
    Vec3 *own = POOL_COPY(&holder->pool, Vec3, file.points.data, stored);
    if (!own)
        return out_of_memory(err);
    if (stored <= surface->vertex_count)
        memcpy(file.points.data, surface->points, file.points.size);
    if (!sphere_normalize(own, stored, err) || !mesh_file_to_record(&file, holder, err) ||
        !record_get_mesh(holder, sphere, err))
        return false;
    memcpy(sphere->points, own, (size_t)stored * sizeof *own);
    place_centers(sphere, stored);
    return mesh_validate(sphere, err);
}

// Tidies the record's mesh, and finds where each of its vertices lies on the sphere.
static bool match_vertices(SphereMap *map, Record *record, Mesh *sphere, Pool *pool, Error *err) {
    Mesh tidy = map->mesh;
    Mends mends, sphere_mends;
    bool as_stored = same_faces(&map->mesh, sphere);
    if (!mesh_tidy(&tidy, &mends, pool, err) ||
        (!as_stored && !same_faces(&tidy, sphere) && !mesh_tidy(sphere, &sphere_mends, pool, err)))
        return false;
    if (!as_stored && !same_faces(&tidy, sphere))
        return FAIL(
            err,
            "it does not have the same faces as the mesh (%d vertices and %d faces, against "
            "%d and %d): give the map of this very mesh",
            sphere->vertex_count, sphere->face_count, tidy.vertex_count, tidy.face_count);
    map->sphere = POOL_RAW(&record->pool, Vec3, tidy.vertex_count);
    if (!map->sphere)
        return out_of_memory(err);
    for (int i = 0; i < tidy.vertex_count; i++)
        map->sphere[i] = sphere->points[as_stored && mends.origin ? mends.origin[i] : i];
    return record_tidy_mesh(record, err) && record_get_mesh(record, &map->mesh, err);
}

static bool orient(SphereMap *map, Record *record, Error *err) {
    MapQuality quality = map_quality(map);
    if (!(fabs(fabs(quality.wraps) - 1) < 0.5))
        return FAIL(err,
                    "it covers the sphere %.0f times, not once: check the order of its vertices",
                    fabs(quality.wraps));
    if (quality.wraps < 0) {
        for (int i = 0; i < map->mesh.vertex_count; i++)
            map->sphere[i].x = -map->sphere[i].x;
        record_note(record, "reflected the sphere, since the map reversed orientation");
        quality = map_quality(map);
    }
    if (quality.flipped > 0)
        record_warn(record, "the map flips %d face%s, first face %d", quality.flipped,
                    plural((size_t)quality.flipped), quality.first_flipped);
    return true;
}

static bool classify(const SphereMap *map, Record *record, Error *err) {
    double change;
    if (!map_cross_ratio_change(map, &change, err))
        return false;
    bool conformal = change < CONFORMAL_CHANGE;
    record_set(record, "map", conformal ? MAP_CONFORMAL->name : UNKNOWN_MAP);
    record_note(record, "the given map changes cross-ratios by %.2g, so it is %s", change,
                conformal ? "conformal" : "of unknown kind");
    return true;
}

bool record_attach_sphere(Record *record, const char *path, Error *err) {
    SCOPED(record_clear) Record holder = {0};
    SphereMap map = {0};
    Mesh sphere;
    if (!record_get_mesh(record, &map.mesh, err))
        return false;
    if (record_has_any_coef(record))
        return FAIL(err, "its coefficients belong to another map: give --sphere the mesh itself");
    if (!read_sphere(&sphere, &holder, path, &map.mesh, err) ||
        !match_vertices(&map, record, &sphere, &holder.pool, err))
        return FAIL_AGAIN(err, "--sphere %s: %s", path, err->message);
    if (!mesh_preflight(&map.mesh, err))
        return false;
    if (!orient(&map, record, err))
        return FAIL_AGAIN(err, "--sphere %s: %s", path, err->message);
    record_set_map(record, &map);
    return classify(&map, record, err);
}
