#include "sphere/conformal.h"

#include "base/random.h"
#include "mesh/icosphere.h"
#include "sphere/delaunay.h"
#include "sphere/flatten.h"
#include "sphere/metric.h"
#include "sphere/uniformize.h"
#include "support/check.h"

#include <string.h>

// Rough enough to need flips of both kinds, and changes of the hull.
static Mesh rough_mesh(Pool *pool, Error *err) {
    Mesh mesh;
    Random random = {5};
    CHECK(icosphere(&mesh, 2, pool, err));
    for (int v = 0; v < mesh.vertex_count; v++) {
        mesh.points[v] = vec3_scale(mesh.points[v], exp(0.2 * random_normal(&random)));
        mesh.points[v].z *= 4;
    }
    return mesh;
}

// Centred maps agree up to a rotation, which keeps scales and triple products.
static void check_same_map(const SphereMap *a, const SphereMap *b) {
    for (int v = 0; v < a->mesh.vertex_count; v++) {
        CHECK_NEAR(a->log_scale[v], b->log_scale[v], 1e-9);
        CHECK_NEAR(vec3_dot(a->sphere[v], vec3_cross(a->sphere[0], a->sphere[1])),
                   vec3_dot(b->sphere[v], vec3_cross(b->sphere[0], b->sphere[1])), 1e-9);
    }
}

TEST(every_pole_gives_the_same_map) {
    Mesh mesh = rough_mesh(pool, err);
    SphereMap first, other;
    CHECK(conformal_map(&first, &mesh, (Uniformizing){0}, pool, err));
    for (int pole = 1; pole <= mesh.vertex_count; pole++) {
        CHECK(conformal_map(&other, &mesh, (Uniformizing){.first_pole = pole}, pool, err));
        check_same_map(&first, &other);
    }
}

TEST(a_stalled_solve_recovers_from_another_pole) {
    Mesh mesh = rough_mesh(pool, err);
    Metric metric;
    CHECK(metric_from_mesh(&metric, &mesh, pool, err) && delaunay_restore(&metric, err));
    CHECK(!flatten(&metric, mesh.points, 7, 1, err) && strstr(err->message, "stalled"));
    CHECK(uniformize(&metric, &mesh, (Uniformizing){.first_pole = 8}, pool, err) &&
          metric.pole == 7);
    Uniformizing stalling = {.first_pole = 8, .first_steps = 1};
    CHECK(uniformize(&metric, &mesh, stalling, pool, err) && metric.pole != 7);
    SphereMap direct, recovered;
    CHECK(conformal_map(&direct, &mesh, (Uniformizing){0}, pool, err));
    CHECK(conformal_map(&recovered, &mesh, stalling, pool, err));
    check_same_map(&direct, &recovered);
}

TEST(euclidean_flips_keep_the_surface) {
    Mesh mesh = rough_mesh(pool, err);
    Metric metric;
    double *before = POOL_NEW(pool, double, mesh.vertex_count);
    double *after = POOL_NEW(pool, double, mesh.vertex_count);
    CHECK(before && after && metric_from_mesh(&metric, &mesh, pool, err));
    metric_angle_sums(&metric, before);
    CHECK(delaunay_restore(&metric, err));
    CHECK(memcmp(metric.tail, mesh.faces, (size_t)mesh.face_count * sizeof(Face)) != 0);
    metric_angle_sums(&metric, after);
    for (int v = 0; v < mesh.vertex_count; v++)
        CHECK_NEAR(after[v], before[v], 1e-12);
    for (int h = 0; h < 3 * mesh.face_count; h++)
        CHECK(metric.angle[h] + metric.angle[metric.twin[h]] < PI + 1e-9);
}

static long double scaled_length(const Metric *metric, int h) {
    return metric->length[h] *
           expl(((long double)metric->u[metric->tail[h]] + metric->u[metric_head(metric, h)]) / 2);
}

TEST(the_angle_kernel_matches_the_c_library) {
    Mesh mesh = rough_mesh(pool, err);
    Metric metric;
    Random random = {6};
    CHECK(metric_from_mesh(&metric, &mesh, pool, err));
    for (int v = 0; v < mesh.vertex_count; v++)
        metric.u[v] = 0.5 * random_normal(&random) - 900;
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        memset(metric.angle, 0, 3 * (size_t)mesh.face_count * sizeof(double));
        measure_faces(isa, &metric, 0, mesh.face_count);
        for (int h = 0; h < 3 * mesh.face_count; h++) {
            long double a = scaled_length(&metric, h), b = scaled_length(&metric, halfedge_next(h));
            long double c = scaled_length(&metric, halfedge_previous(h));
            long double angle = acosl(fmaxl(-1, fminl(1, (b * b + c * c - a * a) / (2 * b * c))));
            CHECK_NEAR(metric.angle[h], (double)angle, 1e-13);
            if (sinl(angle) > 0.01)
                CHECK_NEAR(metric.cotangent[h], (double)(1 / tanl(angle)), 1e-10);
        }
    }
}
