// No surface is known that stalls the map quickly, so these give it starts that cannot converge.
#include "sphere/low_stretch.h"

#include "sphere/stretch.h"
#include "support/meshes.h"

#include <string.h>

// A round ball, with a supposedly conformal map that gives no vertex a direction.
static SphereMap hopeless_start(int level, Pool *pool, Error *err) {
    SphereMap map;
    CHECK(icosphere(&map.mesh, level, pool, err));
    map.sphere = POOL_NEW(pool, Vec3, map.mesh.vertex_count);
    map.log_scale = POOL_NEW(pool, double, map.mesh.vertex_count);
    CHECK(map.sphere && map.log_scale);
    return map;
}

static void check_isometric(const SphereMap *map, Pool *pool, Error *err) {
    Stretch stretch;
    CHECK(stretch_init(&stretch, &map->mesh, pool, err));
    double energy = stretch_value(&stretch, map->sphere, 0, NULL).energy;
    CHECK_NEAR(energy / (4 * PI), ISOMETRY_DENSITY, 0.05);
}

TEST(a_folded_map_is_not_continued_but_made_anew) {
    Mesh mesh = unit_ball(2, pool, err);
    SphereMap map = {mesh, POOL_COPY(pool, Vec3, mesh.points, mesh.vertex_count), NULL};
    CHECK(map.sphere);
    map.sphere[0] = vec3_scale(map.sphere[0], -1);
    CHECK(low_stretch_map(&map, NULL, true, 0, (RelaxProgress){0}, pool, err));
    CHECK(map.mesh.vertex_count == mesh.vertex_count);
    check_isometric(&map, pool, err);
}

TEST(a_stalled_map_starts_again_on_a_finer_mesh_with_its_values) {
    SphereMap map = hopeless_start(2, pool, err);
    int first_count = map.mesh.vertex_count;
    VertexValues carried = {3, (double *)map.mesh.points};
    CHECK(low_stretch_map(&map, &carried, false, 0, (RelaxProgress){0}, pool, err));
    CHECK(map.mesh.vertex_count > 4 * first_count);
    check_isometric(&map, pool, err);
    for (int v = 0; v < map.mesh.vertex_count; v++)
        CHECK_NEAR(vec3_distance(((Vec3 *)carried.values)[v], map.mesh.points[v]), 0, 1e-14);
}

// This mesh is already as fine as the last attempt's, so each takes the same start.
TEST(a_map_that_always_stalls_is_an_error) {
    SphereMap map = hopeless_start(6, pool, err);
    CHECK(!low_stretch_map(&map, NULL, false, 0, (RelaxProgress){0}, pool, err));
    CHECK(strstr(err->message, "did not converge, on 3 ever finer meshes"));
}
