#include "stream/geometry.h"

#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/signals.h"

#include <string.h>

static void *checked_doubles(const Record *record, const char *name, Domain domain, int columns,
                             Error *err) {
    const Array *array = record_checked_array(record, name, domain, TYPE_F64, columns, err);
    return array ? array->data : NULL;
}

static void put_doubles(Record *record, const char *name, Domain domain, int rows, int columns,
                        void *data) {
    record_put_array(record, (Array){name, domain, TYPE_F64, rows, columns, data});
}

bool record_has_mesh(const Record *record) {
    return record_array(record, "points") && record_array(record, "faces");
}

bool record_get_mesh(const Record *record, Mesh *mesh, Error *err) {
    if (!record_has_mesh(record))
        return FAIL(err, record_has_any_coef(record)
                             ? "this record holds coefficients and no mesh: run sh-recon first, or "
                               "keep the mesh with sh-coef --keep"
                             : "this record holds no mesh");
    const Array *points = record_checked_array(record, "points", DOMAIN_VERTEX, TYPE_F64, 3, err);
    const Array *faces = record_checked_array(record, "faces", DOMAIN_FACE, TYPE_I32, 3, err);
    if (!points || !faces)
        return false;
    *mesh = (Mesh){points->rows, faces->rows, points->data, faces->data};
    return mesh_validate(mesh, err);
}

void record_set_mesh(Record *record, const Mesh *mesh) {
    put_doubles(record, "points", DOMAIN_VERTEX, mesh->vertex_count, 3, mesh->points);
    record_put_array(record,
                     (Array){"faces", DOMAIN_FACE, TYPE_I32, mesh->face_count, 3, mesh->faces});
}

void record_replace_mesh(Record *record, const Mesh *mesh) {
    record_drop_geometry(record);
    record_set_mesh(record, mesh);
}

static bool is_ours(const char *name) {
    static const char *const names[] = {"points",         "faces",         "sphere",
                                        "log_scale",      "sample_sphere", "sample_points",
                                        "sample_weights", "sample_faces",  UNREFINED_CURVATURE};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static void drop_with_note(Record *record, Domain domain) {
    int kept = 0;
    for (int i = 0; i < record->array_count; i++) {
        Array array = record->arrays[i];
        if (array.domain != domain)
            record->arrays[kept++] = array;
        else if (!is_ours(array.name) && !array_signal_name(&array))
            record_note(record, "dropped the %s array \"%s\" with what it belonged to",
                        domain_name(domain), array.name);
    }
    record->array_count = kept;
}

void record_drop_geometry(Record *record) {
    record_unset(record, CURVATURE_AREA_KEY);
    drop_with_note(record, DOMAIN_VERTEX);
    drop_with_note(record, DOMAIN_FACE);
    drop_with_note(record, DOMAIN_SAMPLE);
}

bool record_has_map(const Record *record) {
    return record_has_mesh(record) && record_array(record, "sphere");
}

bool record_get_map(const Record *record, SphereMap *map, Error *err) {
    *map = (SphereMap){0};
    if (!record_get_mesh(record, &map->mesh, err))
        return false;
    if (!record_has_map(record))
        return FAIL(err, "this mesh has no map to the sphere: run sh-confmap first");
    if (record_array(record, "log_scale") &&
        !(map->log_scale = checked_doubles(record, "log_scale", DOMAIN_VERTEX, 1, err)))
        return false;
    map->sphere = checked_doubles(record, "sphere", DOMAIN_VERTEX, 3, err);
    return map->sphere && map_validate(map, err);
}

void record_set_map(Record *record, const SphereMap *map) {
    record_drop_all_coef(record);
    record_drop_signals(record);
    drop_with_note(record, DOMAIN_SAMPLE);
    put_doubles(record, "sphere", DOMAIN_VERTEX, map->mesh.vertex_count, 3, map->sphere);
    if (map->log_scale)
        put_doubles(record, "log_scale", DOMAIN_VERTEX, map->mesh.vertex_count, 1, map->log_scale);
    else
        record_drop_array(record, "log_scale");
}

bool record_has_samples(const Record *record) {
    return record_array(record, "sample_points") != NULL;
}

bool record_get_samples(const Record *record, Samples *samples, Error *err) {
    const Array *points = record_array(record, "sample_points");
    if (!points)
        return FAIL(err, "this record holds no samples: run sh-equiarea first");
    *samples =
        (Samples){points->rows, checked_doubles(record, "sample_sphere", DOMAIN_SAMPLE, 3, err),
                  checked_doubles(record, "sample_points", DOMAIN_SAMPLE, 3, err),
                  checked_doubles(record, "sample_weights", DOMAIN_SAMPLE, 1, err), NULL};
    if (!samples->sphere || !samples->points || !samples->weights)
        return false;
    for (int i = 0; i < samples->count; i++)
        if (!(fabs(vec3_dot(samples->sphere[i], samples->sphere[i]) - 1) < 1e-5))
            return FAIL(err, "sample %d is off the unit sphere", i);
    return true;
}

// False if the point does not lie in the face, even roughly.
static bool find_weights(FacePoint *place, const Mesh *mesh, Vec3 point) {
    Face face = mesh->faces[place->face];
    Vec3 normal = face_normal(mesh->points, face), offsets[3];
    for (int k = 0; k < 3; k++)
        offsets[k] = vec3_sub(mesh->points[face.corner[k]], point);
    double total = 0, square = vec3_dot(normal, normal);
    for (int k = 0; k < 3; k++) {
        double weight = vec3_dot(vec3_cross(offsets[(k + 1) % 3], offsets[(k + 2) % 3]), normal);
        place->weight[k] = weight > 0 ? weight : 0;
        total += place->weight[k];
    }
    for (int k = 0; k < 3; k++)
        place->weight[k] = total > 0 ? place->weight[k] / total : 1. / 3;
    return total <= 2 * square;
}

bool record_place_samples(const Record *record, const Mesh *mesh, Samples *samples, Pool *pool,
                          Error *err) {
    const Array *array =
        record_checked_array(record, "sample_faces", DOMAIN_SAMPLE, TYPE_I32, 1, err);
    if (!array)
        return FAIL(err, "the samples do not say where they lie: run sh-equiarea again");
    if (!(samples->places = POOL_RAW(pool, FacePoint, samples->count)))
        return out_of_memory(err);
    for (int i = 0; i < samples->count; i++) {
        FacePoint *place = &samples->places[i];
        place->face = ((const int *)array->data)[i];
        if (place->face < 0 || place->face >= mesh->face_count ||
            !find_weights(place, mesh, samples->points[i]))
            return FAIL(err, "sample %d does not lie in its face: run sh-equiarea again", i);
    }
    return true;
}

void record_set_samples(Record *record, const Samples *samples) {
    int *faces = POOL_RAW(&record->pool, int, samples->count);
    record->no_memory |= !faces;
    record_drop_all_coef(record);
    record_drop_signals(record);
    drop_with_note(record, DOMAIN_SAMPLE);
    put_doubles(record, "sample_sphere", DOMAIN_SAMPLE, samples->count, 3, samples->sphere);
    put_doubles(record, "sample_points", DOMAIN_SAMPLE, samples->count, 3, samples->points);
    put_doubles(record, "sample_weights", DOMAIN_SAMPLE, samples->count, 1, samples->weights);
    for (int i = 0; faces && i < samples->count; i++)
        faces[i] = samples->places[i].face;
    if (faces)
        record_put_array(
            record, (Array){"sample_faces", DOMAIN_SAMPLE, TYPE_I32, samples->count, 1, faces});
}
