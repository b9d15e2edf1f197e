#include "sphere/center.h"

#include "linalg/array.h"
#include "linalg/mat3.h"

// Within this distance the convex energy stays close to its quadratic model, so a step descends.
#define LONGEST_STEP 0.3

enum { MAX_STEPS = 400 };

// The mean of the points, and 1 less their second moment.
static Vec3 find_moments(const SphereMap *map, const double *weights, Mat3 *hessian) {
    Vec3 mean = {0, 0, 0}, squares = mean, products = mean;
    for (int v = 0; v < map->mesh.vertex_count; v++) {
        Vec3 u = map->sphere[v], w = vec3_scale(u, weights[v]);
        mean = vec3_add(mean, w);
        squares = vec3_add(squares, vec3_times(w, u));
        products = vec3_add(products, (Vec3){w.y * u.z, w.z * u.x, w.x * u.y});
    }
    *hessian = (Mat3){{{1 - squares.x, -products.z, -products.y},
                       {-products.z, 1 - squares.y, -products.x},
                       {-products.y, -products.x, 1 - squares.z}}};
    return mean;
}

static double condition(Mat3 hessian) {
    double values[3];
    mat3_eigen(hessian, values);
    return 1 / values[2];
}

void map_translate(SphereMap *map, Vec3 x, double *stretch) {
    double shrink = 1 - vec3_dot(x, x);
    for (int v = 0; v < map->mesh.vertex_count; v++) {
        Vec3 offset = vec3_sub(map->sphere[v], x);
        double scale = shrink / vec3_dot(offset, offset);
        Vec3 moved = vec3_sub(vec3_scale(offset, scale), x);
        // One Newton step back to unit length, lest rounding be magnified.
        map->sphere[v] = vec3_scale(moved, 1.5 - 0.5 * vec3_dot(moved, moved));
        if (stretch)
            stretch[v] *= scale;
    }
}

static bool find_barycenter(SphereMap *map, const double *weights, double *stretch,
                            Centering *centering, Error *err) {
    double last = INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
        Mat3 hessian;
        Vec3 mean = find_moments(map, weights, &hessian);
        double residual = vec3_norm(mean);
        if (residual < 1e-15 || (residual < 1e-12 && last < 1e-9)) {
            centering->residual = residual;
            centering->condition = condition(hessian);
            return true;
        }
        last = residual;
        Vec3 x = vec3_scale(mat3_apply(mat3_inverse(hessian), mean), 0.5);
        if (!isfinite(vec3_norm(x)))
            break;
        map_translate(map, vec3_scale(x, fmin(1, LONGEST_STEP / vec3_norm(x))), stretch);
    }
    return FAIL_AS(err, ERROR_BAD_MAP,
                   "the map has no barycentre that doubles can find: it puts half of the surface "
                   "on one point");
}

bool map_center(SphereMap *map, const double *weights, Centering *centering, Error *err) {
    SCOPED_POOL(scratch);
    int count = map->mesh.vertex_count;
    centering->max_weight = array_peak(weights, count);
    if (!(centering->max_weight < 0.5))
        return FAIL_AS(err, ERROR_COARSE_MESH,
                       "one vertex holds %.3g of the area, and a barycentre needs less than half",
                       centering->max_weight);
    double *stretch = POOL_RAW(scratch, double, count);
    if (!stretch)
        return out_of_memory(err);
    for (int v = 0; v < count; v++) {
        stretch[v] = 1;
        map->sphere[v] = vec3_unit(map->sphere[v]);
    }
    if (!find_barycenter(map, weights, stretch, centering, err))
        return false;
    for (int v = 0; map->log_scale && v < count; v++)
        map->log_scale[v] += log(stretch[v]);
    return true;
}

bool map_center_by_area(SphereMap *map, Centering *centering, Error *err) {
    SCOPED_POOL(scratch);
    double *weights = POOL_RAW(scratch, double, map->mesh.vertex_count);
    if (!weights)
        return out_of_memory(err);
    mesh_vertex_weights(&map->mesh, weights);
    return map_center(map, weights, centering, err);
}

bool map_measure_centering(const SphereMap *map, Centering *centering, Error *err) {
    SCOPED_POOL(scratch);
    double *weights = POOL_RAW(scratch, double, map->mesh.vertex_count);
    if (!weights)
        return out_of_memory(err);
    mesh_vertex_weights(&map->mesh, weights);
    Mat3 hessian;
    double residual = vec3_norm(find_moments(map, weights, &hessian));
    *centering =
        (Centering){array_peak(weights, map->mesh.vertex_count), residual, condition(hessian)};
    return true;
}

bool map_require_centered(const SphereMap *map, Error *err) {
    Centering centering;
    return map_measure_centering(map, &centering, err) &&
           (centering.residual < CENTERED_RESIDUAL ||
            FAIL_AS(err, ERROR_OFF_CENTER, "the map is not centred (its residual is %.2g)",
                    centering.residual));
}
