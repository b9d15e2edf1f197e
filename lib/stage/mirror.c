#include "stage/stages.h"

#include "stream/coefficients.h"
#include "stream/geometry.h"
#include "stream/measures.h"
#include "stream/signals.h"
#include "stream/voxels.h"
#include "stream/world.h"

// Subtracting from zero makes no "-0".
static Vec3 opposite(Vec3 point) {
    return vec3_sub((Vec3){0}, point);
}

static void reflect(Vec3 *points, int count) {
    for (int i = 0; i < count; i++)
        points[i] = opposite(points[i]);
}

static bool mirror_mesh(Record *record, Error *err) {
    SphereMap map = {0};
    if (record_has_map(record) ? !record_get_map(record, &map, err)
                               : !record_get_mesh(record, &map.mesh, err))
        return false;
    reflect(map.mesh.points, map.mesh.vertex_count);
    mesh_reverse_winding(&map.mesh);
    if (map.sphere)
        reflect(map.sphere, map.mesh.vertex_count);
    return true;
}

// Reflected through the origin, a body is also upside down. An alignment that keeps the pose undoes
// that, and needs the space for it.
static void mark_reflected(Record *record) {
    const char *before = record_get(record, "reflected");
    if (before) {
        record_set_space(record, space_named(before));
        record_unset(record, "reflected");
        return;
    }
    Space space = record_space(record);
    record_set(record, "reflected", space == SPACE_UNKNOWN ? "unknown" : space_name(space));
    record_set_space(record, SPACE_UNKNOWN);
}

bool record_mirror(Record *record, Error *err) {
    Signals signals;
    if (!record_get_signals(record, &signals, &record->pool, err))
        return false;
    mark_reflected(record);
    if (record_get(record, "center"))
        record_set_center(record, opposite(record_center(record)));
    record_multiply_measures(record, -1);
    // The steps of a grid span the same lattice with either sign.
    Grid grid;
    if (record_get_grid(record, &grid))
        record_set_grid(record, &(Grid){grid.axes, opposite(grid.origin)});
    EACH_MODEL (model) {
        Coef coef;
        if (!record_has_coef(record, model))
            continue;
        if (!record_get_coef(record, model, &coef, &record->pool, err))
            return false;
        coef_mirror(&coef);
        record_set_coef(record, &coef);
    }
    for (int i = 0; i < signals.count; i++)
        coef_mirror(&signals.coefs[i]);
    record_set_signals(record, &signals);
    Samples samples = {0};
    if (record_has_samples(record) && !record_get_samples(record, &samples, err))
        return false;
    reflect(samples.points, samples.count);
    reflect(samples.sphere, samples.count);
    return !record_has_mesh(record) || mirror_mesh(record, err);
}
