#include "mesh/icosphere.h"
#include "mesh/halfedge.h"
#include "support/check.h"

TEST(is_closed_outward_and_on_the_unit_sphere) {
    for (int level = 0; level <= 4; level++) {
        Mesh sphere;
        CHECK(icosphere(&sphere, level, pool, err));
        CHECK(sphere.vertex_count == icosphere_vertex_count(level));
        CHECK(sphere.face_count == 2 * sphere.vertex_count - 4);
        const int *twins = halfedge_twins(&sphere, pool);
        for (int h = 0; h < 3 * sphere.face_count; h++) {
            Vec3 tail = sphere.points[halfedge_tail(&sphere, h)];
            Vec3 head = sphere.points[halfedge_head(&sphere, h)];
            CHECK(twins[h] != NO_TWIN);
            CHECK_NEAR(vec3_norm(tail), 1, 1e-15);
            CHECK_NEAR(vec3_distance(tail, head) * (1 << level), 1.2, 0.15);
            CHECK(vec3_dot(face_normal(sphere.points, sphere.faces[h / 3]), tail) > 0);
        }
    }
}

TEST(keeps_the_vertices_of_coarser_levels) {
    Mesh coarse, fine;
    CHECK(icosphere(&coarse, 2, pool, err) && icosphere(&fine, 4, pool, err));
    for (int v = 0; v < coarse.vertex_count; v++)
        CHECK(vec3_distance(coarse.points[v], fine.points[v]) == 0);
}
