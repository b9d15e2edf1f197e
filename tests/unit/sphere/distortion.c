#include "sphere/distortion.h"

#include "support/meshes.h"

// The ball stretched along z, mapped back to the sphere.
static SphereMap stretched_ball(double stretch, Pool *pool, Error *err) {
    SphereMap map = {unit_ball(4, pool, err), unit_ball(4, pool, err).points, NULL};
    for (int v = 0; v < map.mesh.vertex_count; v++)
        map.mesh.points[v].z *= stretch;
    return map;
}

TEST(distortion_is_the_ratio_of_singular_values) {
    Random random = {1};
    for (int trial = 0; trial < 100; trial++) {
        double stretch = 1 + 5 * random_uniform(&random), from[3], to[3];
        Vec3 p[3];
        for (int k = 0; k < 3; k++)
            p[k] = (Vec3){random_normal(&random), random_normal(&random), 0};
        for (int k = 0; k < 3; k++) {
            Vec3 side = vec3_sub(p[k], p[(k + 1) % 3]);
            from[k] = vec3_norm(side);
            to[k] = 7 * hypot(stretch * side.x, side.y);
        }
        CHECK_NEAR(triangle_distortion(from, to), stretch, 1e-6);
    }
}

TEST(a_round_sphere_is_undistorted) {
    SphereMap map = stretched_ball(1, pool, err);
    double coverage, *log_ratio = POOL_NEW(pool, double, map.mesh.vertex_count);
    MapQuality quality = map_quality(&map);
    CHECK(quality.flipped == 0 && quality.unresolved == 0);
    CHECK_NEAR(quality.wraps, 1, 1e-12);
    CHECK_NEAR(quality.distortion_max, 1, 1e-12);
    CHECK(map_coverage(&map, &coverage, err) && map_area_distortion(&map, log_ratio, err));
    CHECK_NEAR(coverage, COVERED_SPHERE, 1e-4);
    CHECK_NEAR(map_sup_factor(&map), 1, 2e-3);
    for (int v = 0; v < map.mesh.vertex_count; v++)
        CHECK_NEAR(log_ratio[v], 0, 2e-3);
}

TEST(a_stretch_shows_at_the_equator) {
    SphereMap map = stretched_ball(3, pool, err);
    CHECK_NEAR(map_quality(&map).distortion_max, 3, 0.01);
    CHECK_NEAR(map_sup_factor(&map), 3, 0.01);
}

TEST(flipped_faces_are_told_from_unresolved_ones) {
    SphereMap map = stretched_ball(1, pool, err);
    const int *corner = map.mesh.faces[100].corner;
    Vec3 a = map.sphere[corner[0]], b = map.sphere[corner[1]];
    map.sphere[corner[0]] = b;
    MapQuality quality = map_quality(&map);
    CHECK(quality.unresolved == 2 && quality.flipped == 0);
    map.sphere[corner[1]] = a;
    CHECK(map_quality(&map).flipped >= 2);
}
