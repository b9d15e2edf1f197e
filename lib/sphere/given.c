#include "sphere/given.h"

#include "linalg/mat3.h"
#include "mesh/edges.h"

// Coordinates with four or five digits still show a sphere about the origin as such.
#define CENTERED_TOLERANCE 1e-3

// The largest distance of a point from the sphere of mean radius, as a share of that radius.
static double worst_deviation(const Vec3 *points, int count, Vec3 center, int *worst) {
    double radius = 0, deviation = 0;
    for (int i = 0; i < count; i++)
        radius += vec3_distance(points[i], center) / count;
    *worst = 0;
    for (int i = 0; i < count; i++) {
        double off = fabs(vec3_distance(points[i], center) / radius - 1);
        if (!isfinite(off))
            return INFINITY;
        if (off > deviation) {
            deviation = off;
            *worst = i;
        }
    }
    return deviation;
}

// About the mean of the points, |p|^2 = 2 p.c + const is linear in the centre c.
static Vec3 fit_center(const Vec3 *points, int count) {
    Vec3 mean = {0}, moment = {0};
    Mat3 scatter = {0};
    for (int i = 0; i < count; i++)
        mean = vec3_add_scaled(mean, 1.0 / count, points[i]);
    for (int i = 0; i < count; i++) {
        Vec3 p = vec3_sub(points[i], mean);
        moment = vec3_add_scaled(moment, vec3_dot(p, p) / 2, p);
        mat3_add_outer(&scatter, 1, p, p);
    }
    return vec3_add(mean, mat3_apply(mat3_inverse(scatter), moment));
}

bool sphere_normalize(Vec3 *points, int count, Error *err) {
    Vec3 center = {0};
    int worst;
    if (worst_deviation(points, count, center, &worst) > CENTERED_TOLERANCE)
        center = fit_center(points, count);
    double deviation = worst_deviation(points, count, center, &worst);
    if (!isfinite(deviation))
        return FAIL(err, "the points are not on a sphere: they lie in one plane");
    if (deviation > SPHERE_TOLERANCE)
        return FAIL(err, "the points are not on a sphere: vertex %d is off by %.0f%% of the radius",
                    worst, 100 * deviation);
    for (int i = 0; i < count; i++)
        points[i] = vec3_unit(vec3_sub(points[i], center));
    return true;
}

// NAN if the edge is unresolved.
static double log_stretch(const SphereMap *map, int h) {
    const Mesh *mesh = &map->mesh;
    double chord =
        vec3_distance(map->sphere[halfedge_tail(mesh, h)], map->sphere[halfedge_head(mesh, h)]);
    return chord < MAP_RESOLUTION ? NAN : log(chord / halfedge_length(mesh, h));
}

static double log_side_ratio(const SphereMap *map, int h) {
    return log_stretch(map, halfedge_next(h)) - log_stretch(map, halfedge_previous(h));
}

bool map_cross_ratio_change(const SphereMap *map, double *change, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    const int *twin = halfedge_twins(mesh, scratch);
    if (!twin)
        return out_of_memory(err);
    double sum = 0, total = 0;
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        double area = face_area(mesh->points, mesh->faces[h / 3]);
        double here = fabs(log_side_ratio(map, h) + log_side_ratio(map, twin[h]));
        if (isfinite(here)) {
            sum += area * here;
            total += area;
        }
    }
    *change = sum / total;
    return true;
}
