// For --signal and --flat, every shape becomes a mesh with vertex arrays and a sphere.
#include "cmd/plot/plot.h"
#include "harm/basis.h"
#include "harm/recon.h"
#include "mesh/icosphere.h"
#include "stream/coefficients.h"
#include "stream/geometry.h"
#include "stream/vertex_signals.h"

#include <string.h>

static bool is_drawn_rebuilt(const Record *record, const PlotSettings *settings) {
    if (!record_has_any_coef(record))
        return false;
    if (!settings->signal)
        return !settings->color;
    for (int i = 0; record_signal_name(record, i); i++)
        if (strcmp(record_signal_name(record, i), settings->signal) == 0)
            return true;
    return !record_has_mesh(record);
}

static bool rebuild(Record *record, const PlotSettings *settings, Error *err) {
    Pool *pool = &record->pool;
    Model model = record_choose_model(record, settings->model);
    Mesh surface, sphere;
    Coef signal;
    if ((settings->signal && !record_get_signal(record, settings->signal, &signal, pool, err)) ||
        !plot_surface(&surface, record, settings, 0, pool, err) ||
        !icosphere(&sphere, recon_level(record_degree(record, model)), pool, err))
        return false;
    record_set_number(record, REBUILT_KEY, record_degree(record, model));
    record_drop_geometry(record);
    record_drop_all_coef(record);
    record_set_mesh(record, &surface);
    if (!model->is_vector)
        record_set_space(record, SPACE_UNKNOWN);
    if (!settings->signal)
        return true;
    double *values = POOL_RAW(pool, double, sphere.vertex_count);
    record_set_vertex_signal(record, settings->signal, values, sphere.vertex_count);
    return record_ok(record, err) &&
           basis_synthesize(&signal, sphere.points, sphere.vertex_count, values, err);
}

// From the centroid of the surface.
static bool add_radius(Record *record, const Mesh *mesh, Error *err) {
    double *values = POOL_RAW(&record->pool, double, mesh->vertex_count);
    if (!values)
        return out_of_memory(err);
    Vec3 centroid = {0};
    mesh_vertex_weights(mesh, values);
    for (int v = 0; v < mesh->vertex_count; v++)
        centroid = vec3_add_scaled(centroid, values[v], mesh->points[v]);
    for (int v = 0; v < mesh->vertex_count; v++)
        values[v] = vec3_distance(mesh->points[v], centroid);
    record_put_array(record,
                     (Array){RADIUS_ARRAY, DOMAIN_VERTEX, TYPE_F64, mesh->vertex_count, 1, values});
    return true;
}

bool plot_prepare(Record *record, const PlotSettings *settings, Error *err) {
    Mesh mesh;
    if ((is_drawn_rebuilt(record, settings) && !rebuild(record, settings, err)) ||
        !record_get_mesh(record, &mesh, err))
        return false;
    if (!settings->signal)
        return settings->color || add_radius(record, &mesh, err);
    const double *values = record_signal_values(record, settings->signal, &record->pool, err);
    if (!values)
        return false;
    record_set_vertex_signal(record, settings->signal,
                             POOL_COPY(&record->pool, double, values, mesh.vertex_count),
                             mesh.vertex_count);
    return record_ok(record, err);
}

// What is rebuilt from coefficients has the faces of an icosphere.
bool plot_sphere(Vec3 **sphere, const Record *record, const Mesh *mesh, Pool *pool, Error *err) {
    if (record_has_map(record)) {
        SphereMap map;
        if (!record_get_map(record, &map, err))
            return false;
        *sphere = map.sphere;
        return true;
    }
    for (int level = 0; level <= ICOSPHERE_MAX_LEVEL; level++) {
        Mesh regular;
        if (icosphere_vertex_count(level) != mesh->vertex_count)
            continue;
        if (!icosphere(&regular, level, pool, err))
            return false;
        *sphere = regular.points;
        if (regular.face_count == mesh->face_count &&
            memcmp(regular.faces, mesh->faces, mesh->face_count * sizeof(Face)) == 0)
            return true;
    }
    return FAIL(err, "%s: --flat needs a map to the sphere: run sh-confmap | sh-center first",
                record->name);
}
