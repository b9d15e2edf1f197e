#include "mesh/icosphere.h"
#include "sphere/conformal.h"
#include "support/check.h"

enum { COLUMNS = 2 };

static double linear(Vec3 point, int column) {
    static const Vec3 slopes[COLUMNS] = {{1, -2, 0.5}, {0.25, 3, -1}};
    return 7 * column + vec3_dot(slopes[column], point);
}

// Returns the vertex count of the refined mesh.
static int check_carried(const Mesh *mesh, double edge, Pool *pool, Error *err) {
    VertexValues carried = {COLUMNS, POOL_NEW(pool, double, mesh->vertex_count *COLUMNS)};
    CHECK(carried.values);
    for (int i = 0; i < mesh->vertex_count * COLUMNS; i++)
        carried.values[i] = linear(mesh->points[i / COLUMNS], i % COLUMNS);
    SphereMap map, plain;
    CHECK(conformal_map_refined(&map, mesh, &carried, edge, pool, err));
    for (int i = 0; i < map.mesh.vertex_count * COLUMNS; i++)
        CHECK_NEAR(carried.values[i], linear(map.mesh.points[i / COLUMNS], i % COLUMNS), 1e-13);
    CHECK(conformal_map_refined(&plain, mesh, NULL, edge, pool, err));
    CHECK(plain.mesh.vertex_count == map.mesh.vertex_count);
    return map.mesh.vertex_count;
}

// A round halves about twice, so the 12 vertices need several. The symmetry makes ties, whose
// centre points have four parents.
TEST(a_linear_function_is_carried_through_every_round) {
    Mesh mesh;
    CHECK(icosphere(&mesh, 0, pool, err));
    for (int v = 0; v < mesh.vertex_count; v++)
        mesh.points[v].z *= 3;
    CHECK(check_carried(&mesh, 0.08, pool, err) > 100 * mesh.vertex_count);
}

TEST(a_fine_mesh_keeps_its_values) {
    Mesh mesh;
    CHECK(icosphere(&mesh, 3, pool, err));
    CHECK(check_carried(&mesh, 0.5, pool, err) == mesh.vertex_count);
}
