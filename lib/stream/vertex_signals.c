#include "stream/vertex_signals.h"

#include "mesh/curvature.h"
#include "mesh/interpolate.h"
#include "stream/geometry.h"

#include <string.h>

static const double *find_curvature(const Record *record, const Mesh *mesh, Pool *pool,
                                    Error *err) {
    double area;
    Error absence;
    const Array *stored =
        record_checked_array(record, UNREFINED_CURVATURE, DOMAIN_VERTEX, TYPE_F64, 1, &absence);
    if (stored && record_get_numbers(record, CURVATURE_AREA_KEY, &area, 1) &&
        fabs(mesh_area(mesh) / area - 1) < 1e-9)
        return stored->data;
    const double *curvature = mesh_mean_curvature(mesh, pool);
    return curvature ? curvature : null_for_memory(err);
}

const double *record_signal_values(const Record *record, const char *name, Pool *pool, Error *err) {
    Mesh mesh;
    if (!record_get_mesh(record, &mesh, err))
        return NULL;
    if (record_vertex_signal(record, name))
        return record_vertex_signal(record, name);
    if (strcmp(name, CURVATURE) == 0)
        return find_curvature(record, &mesh, pool, err);
    error_set(err, ERROR_OTHER,
              "it has no signal \"%s\": attach it with sh-cat --signal or sh-mesh --signal, or "
              "choose among " CURVATURE,
              name);
    for (int i = 0; i < record->array_count; i++)
        if (array_signal_name(&record->arrays[i]))
            error_set(err, ERROR_OTHER, "%s, %s", err->message,
                      array_signal_name(&record->arrays[i]));
    return NULL;
}

static double *carried_row(const Carried *carried, int vertex) {
    return carried->rows.values + (size_t)vertex * carried->rows.columns;
}

static bool gather(Carried *carried, const Record *record, int more_columns, Pool *pool,
                   Error *err) {
    *carried = (Carried){.names = POOL_RAW(pool, const char *, record->array_count)};
    if (!carried->names)
        return out_of_memory(err);
    for (int i = 0; i < record->array_count; i++)
        if (array_signal_name(&record->arrays[i]))
            carried->names[carried->count++] = array_signal_name(&record->arrays[i]);
    int columns = 2 * carried->count + more_columns;
    if (columns == 0)
        return true;
    const Array *points = record_array(record, "points");
    carried->old = (OldVertices){points->data, points->rows, pool, NULL};
    carried->rows = (VertexValues){columns, pool_raw(pool, points->rows, columns * sizeof(double))};
    if (!carried->rows.values)
        return out_of_memory(err);
    for (int i = 0; i < carried->count; i++) {
        const double *values = record_vertex_signal(record, carried->names[i]);
        for (int v = 0; v < points->rows; v++) {
            carried_row(carried, v)[2 * i] = isfinite(values[v]) ? values[v] : 0;
            carried_row(carried, v)[2 * i + 1] = isfinite(values[v]) ? 1 : 0;
        }
    }
    return true;
}

bool record_gather_signals(Carried *carried, const Record *record, bool with_curvature, Pool *pool,
                           Error *err) {
    if (!with_curvature)
        return gather(carried, record, 0, pool, err);
    SCOPED_POOL(scratch);
    Mesh mesh;
    if (!record_get_mesh(record, &mesh, err) || !gather(carried, record, 1, pool, err))
        return false;
    const double *curvature = find_curvature(record, &mesh, scratch, err);
    for (int v = 0; curvature && v < mesh.vertex_count; v++)
        carried_row(carried, v)[2 * carried->count] = curvature[v];
    return curvature != NULL;
}

// A new vertex has a value if about half of those that it was made from have one. The limit is no
// simple fraction, lest rounding decide.
static bool set_mesh_with(Record *record, const Mesh *mesh, const Carried *carried, Error *err) {
    record_replace_mesh(record, mesh);
    for (int i = 0; i < carried->count; i++) {
        double *values = POOL_RAW(&record->pool, double, mesh->vertex_count);
        for (int v = 0; values && v < mesh->vertex_count; v++) {
            const double *pair = carried_row(carried, v) + 2 * i;
            values[v] = pair[1] > 0.499 ? pair[0] / pair[1] : NAN;
        }
        record_set_vertex_signal(record, carried->names[i], values, mesh->vertex_count);
    }
    return record_ok(record, err);
}

bool record_set_refined_mesh(Record *record, const Mesh *mesh, const Carried *carried, Error *err) {
    if (!set_mesh_with(record, mesh, carried, err))
        return false;
    if (carried->rows.columns == 2 * carried->count)
        return true;
    double *curvature = POOL_RAW(&record->pool, double, mesh->vertex_count);
    if (!curvature)
        return out_of_memory(err);
    for (int v = 0; v < mesh->vertex_count; v++)
        curvature[v] = carried_row(carried, v)[2 * carried->count];
    record_put_array(record, (Array){UNREFINED_CURVATURE, DOMAIN_VERTEX, TYPE_F64,
                                     mesh->vertex_count, 1, curvature});
    record_set_number(record, CURVATURE_AREA_KEY, mesh_area(mesh));
    return true;
}

bool record_set_mended_mesh(Record *record, const Mesh *mesh, const int *origin, Carried *carried,
                            Error *err) {
    if (carried->count == 0)
        return set_mesh_with(record, mesh, carried, err);
    SCOPED_POOL(scratch);
    Carried mended = *carried;
    size_t row_size = carried->rows.columns * sizeof(double);
    bool *known = POOL_RAW(scratch, bool, mesh->vertex_count);
    mended.rows.values = pool_raw(scratch, mesh->vertex_count, row_size);
    if (!origin)
        origin = mesh_match_vertices(&carried->old, mesh, scratch);
    if (!origin || !known || !mended.rows.values)
        return out_of_memory(err);
    for (int v = 0; v < mesh->vertex_count; v++) {
        known[v] = origin[v] >= 0;
        if (known[v])
            memcpy(carried_row(&mended, v), carried_row(carried, origin[v]), row_size);
    }
    return mesh_interpolate(mesh, known, mended.rows, err) &&
           set_mesh_with(record, mesh, &mended, err);
}

bool record_mend_mesh(Record *record, const Mesh *mesh, const int *origin, Error *err) {
    SCOPED_POOL(scratch);
    Carried carried;
    return record_gather_signals(&carried, record, false, scratch, err) &&
           record_set_mended_mesh(record, mesh, origin, &carried, err);
}
