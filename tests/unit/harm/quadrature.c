#include "harm/quadrature.h"

#include "mesh/icosphere.h"
#include "sphere/conformal.h"
#include "support/check.h"

// An egg, whose conformal map is far from keeping areas.
static SphereMap egg_map(Pool *pool, Error *err) {
    Mesh mesh;
    SphereMap map;
    CHECK(icosphere(&mesh, 2, pool, err));
    for (int v = 0; v < mesh.vertex_count; v++)
        mesh.points[v].z *= mesh.points[v].z > 0 ? 2.5 : 1.2;
    CHECK(conformal_map(&map, &mesh, (Uniformizing){0}, pool, err));
    return map;
}

// Each place is in its face, and is where the sample's point is.
static void check_places(const Samples *samples, const Mesh *mesh) {
    CHECK(samples->count > 0 && samples->places);
    for (int i = 0; i < samples->count; i++) {
        FacePoint place = samples->places[i];
        CHECK(place.face >= 0 && place.face < mesh->face_count);
        CHECK_NEAR(place.weight[0] + place.weight[1] + place.weight[2], 1, 1e-12);
        for (int k = 0; k < 3; k++)
            CHECK(place.weight[k] > -1e-12);
        Vec3 point = face_point_at(mesh, mesh->points, place);
        CHECK_NEAR(vec3_distance(point, samples->points[i]), 0, 1e-14);
    }
}

// At the higher degree, faces are cut into parts.
TEST(the_samples_of_both_rules_know_their_places) {
    SphereMap map = egg_map(pool, err);
    for (Quadrature rule = QUADRATURE_FACE; rule <= QUADRATURE_VERTEX; rule++)
        for (int degree = 2; degree <= 32; degree += 30) {
            Samples samples;
            CHECK(quadrature_samples(&samples, &map, rule, degree, pool, err));
            CHECK(rule == QUADRATURE_VERTEX || degree == 2 ||
                  samples.count > 6 * map.mesh.face_count);
            check_places(&samples, &map.mesh);
            for (int i = 0; i < samples.count; i++) {
                Vec3 node = vec3_unit(face_point_at(&map.mesh, map.sphere, samples.places[i]));
                CHECK_NEAR(vec3_distance(node, samples.sphere[i]), 0, 1e-14);
            }
        }
}

TEST(equal_area_samples_know_where_the_flow_took_them) {
    SphereMap map = egg_map(pool, err);
    Samples before, after;
    CHECK(quadrature_samples(&before, &map, QUADRATURE_FACE, 8, pool, err));
    CHECK(equal_area_samples(&after, &map, (Density){8, 0}, pool, err) &&
          after.count == before.count);
    check_places(&after, &map.mesh);
    int moved = 0;
    for (int i = 0; i < after.count; i++)
        moved += after.places[i].face != before.places[i].face;
    CHECK(2 * moved > after.count);
}
