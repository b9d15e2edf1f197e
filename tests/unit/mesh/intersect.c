#include "mesh/intersect.h"

#include "linalg/mat3.h"
#include "support/meshes.h"

// Alone, two faces never reach the bounds of slender ones.
static int count_by_pairs(const Mesh *mesh, Pool *pool, Error *err) {
    bool *crossing = POOL_NEW(pool, bool, mesh->face_count);
    CHECK(crossing);
    int total = 0;
    for (int f = 0; f < mesh->face_count; f++) {
        for (int g = f + 1; g < mesh->face_count; g++) {
            Mesh pair = {mesh->vertex_count, 2, mesh->points,
                         (Face[]){mesh->faces[f], mesh->faces[g]}};
            int count, first;
            CHECK(mesh_count_crossing_faces(&pair, &count, &first, err));
            crossing[f] |= count > 0;
            crossing[g] |= count > 0;
        }
        total += crossing[f];
    }
    return total;
}

// A cone whose rim has loops, so that faces with one apex cross, and a needle through its side.
static Mesh looped_cone(int sides, Random *random, Pool *pool, Error *err) {
    Mesh mesh = empty_mesh(pool, err);
    for (int i = 0; i < sides; i++) {
        double t = 2 * PI * i / sides, lift = 0.1 * sin(3 * t + 1);
        add_point(&mesh, (Vec3){cos(t) + 0.3 * cos(7 * t), sin(t) + 0.3 * sin(7 * t), lift});
        add_face(&mesh, i, (i + 1) % sides, sides);
    }
    add_point(&mesh, (Vec3){0, 0, 1});
    int tip = add_point(&mesh, (Vec3){0, 0, 0.3});
    add_point(&mesh, (Vec3){2, 0.3, 0.4});
    add_point(&mesh, (Vec3){2, 0.6, 0.5});
    add_face(&mesh, tip, tip + 1, tip + 2);
    Mat3 turn = mat3_random_rotation(random);
    for (int v = 0; v < mesh.vertex_count; v++)
        mesh.points[v] = mat3_apply(turn, mesh.points[v]);
    return mesh;
}

TEST(a_fan_has_the_crossings_of_its_pairs_in_any_pose) {
    enum { SIDES = 500 };
    Random random = {1};
    Mesh mesh = looped_cone(SIDES, &random, pool, err);
    int expected = count_by_pairs(&mesh, pool, err), count, first;
    CHECK(expected > 12 && expected < SIDES / 4);
    for (int pose = 0; pose < 20; pose++) {
        mesh = looped_cone(SIDES, &random, pool, err);
        CHECK(mesh_count_crossing_faces(&mesh, &count, &first, err) && count == expected);
    }
}
