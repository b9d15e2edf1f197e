#include "stats/vertex_measure.h"

#include "harm/basis.h"
#include "harm/recon.h"
#include "mesh/icosphere.h"

static void fill_log_areas(const Mesh *mesh, double *values) {
    double area = mesh_area(mesh);
    mesh_vertex_weights(mesh, values);
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
        values[vertex] = log(area * values[vertex]);
}

static void fill_heights(const Mesh *mesh, const Vec3 *normals, double *values) {
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
        values[vertex] = vec3_dot(mesh->points[vertex], normals[vertex]);
}

static bool fill_values(const Mesh *mesh, VertexMeasure measure, const Vec3 *normals,
                        double *values, Error *err) {
    if (measure == VERTEX_LOG_AREA)
        fill_log_areas(mesh, values);
    else
        fill_heights(mesh, normals, values);
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (!isfinite(values[vertex]))
            return FAIL(err, "a shape has no finite %s at vertex %d", vertex_measure_name(measure),
                        vertex);
    return true;
}

static bool fill_signals(const Cohort *signals, const Mesh *sphere, double *values, Error *err) {
    for (int i = 0; i < signals->count; i++, values += sphere->vertex_count) {
        Coef signal = cohort_shape(signals, i);
        if (!basis_synthesize(&signal, sphere->points, sphere->vertex_count, values, err))
            return false;
    }
    return true;
}

bool measure_vertices(double *values, Mesh *mean, const Cohort *cohort, const Cohort *signals,
                      VertexMeasure measure, int level, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Coef average;
    Mesh sphere, surface;
    if (!cohort_mean(&average, cohort, scratch, err) ||
        !recon_mesh(mean, &average, (Vec3){0}, level, pool, err) ||
        !icosphere(&sphere, level, scratch, err) || !mesh_copy(&surface, &sphere, scratch, err))
        return false;
    if (signals)
        return fill_signals(signals, &sphere, values, err);
    int count = mean->vertex_count;
    Vec3 *normals = POOL_RAW(scratch, Vec3, count);
    double *of_mean = POOL_RAW(scratch, double, count);
    if (!normals || !of_mean)
        return out_of_memory(err);
    mesh_vertex_normals(mean, normals);
    if (!fill_values(mean, measure, normals, of_mean, err))
        return false;
    for (int i = 0; i < cohort->count; i++, values += count) {
        Coef shape = cohort_shape(cohort, i);
        if (!recon_points(&shape, (Vec3){0}, sphere.points, count, surface.points, err) ||
            !fill_values(&surface, measure, normals, values, err))
            return false;
        for (int vertex = 0; vertex < count; vertex++)
            values[vertex] -= of_mean[vertex];
    }
    return true;
}
