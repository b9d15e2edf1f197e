#include "mesh/polygon.h"

#include "linalg/mat3.h"
#include "support/check.h"

enum { MAX_CORNERS = 24 };

// Splits the outline after a rigid motion, from another first corner and maybe backwards. Returns
// the triangles in the outline's own pose.
static Mesh split_moved(const Vec3 *outline, int count, Random *random, Pool *pool, Error *err) {
    SCOPED_BUFFER(points);
    SCOPED_BUFFER(faces);
    Mat3 turn = mat3_random_rotation(random);
    Vec3 shift = {random_normal(random), 10, -20};
    int corners[MAX_CORNERS], first = random_below(random, count);
    bool backwards = random_below(random, 2);
    for (int i = 0; i < count; i++) {
        Vec3 point = vec3_add(mat3_apply(turn, outline[i]), shift);
        buffer_add(points, &point, sizeof point);
        corners[i] = (first + (backwards ? count - i : i)) % count;
    }
    CHECK(polygon_split(corners, count, points, faces, err));
    Mesh mesh = {(int)(points->size / sizeof(Vec3)), (int)(faces->size / sizeof(Face)), 0, 0};
    mesh.points = buffer_release(points, pool);
    mesh.faces = buffer_release(faces, pool);
    for (int i = 0; i < mesh.vertex_count; i++)
        mesh.points[i] = mat3_apply(mat3_transpose(turn), vec3_sub(mesh.points[i], shift));
    if (backwards)
        mesh_reverse_winding(&mesh);
    return mesh;
}

// A sum that any other set of triangles would change.
static double fingerprint(const Mesh *mesh) {
    double sum = 0;
    for (const Face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        double phase = 0;
        for (int k = 0; k < 3; k++)
            phase += vec3_dot(mesh->points[face->corner[k]], (Vec3){1.3, 2.9, 0.7});
        sum += sin(phase);
    }
    return sum;
}

// The outline runs counter-clockwise seen from +z.
static void check_split(const Vec3 *outline, int count, int new_points, Pool *pool, Error *err) {
    Random random = {DEFAULT_SEED};
    Mesh first = split_moved(outline, count, &random, pool, err);
    CHECK(first.vertex_count == count + new_points);
    CHECK(first.face_count == count - 2 + 2 * new_points);
    for (int i = 0; i < first.face_count; i++)
        CHECK(face_normal(first.points, first.faces[i]).z > 1e-9);
    for (int copy = 0; copy < 30; copy++) {
        Mesh other = split_moved(outline, count, &random, pool, err);
        CHECK_NEAR(fingerprint(&other), fingerprint(&first), 1e-10);
    }
}

TEST(random_stars_out_of_plane) {
    Random random = {DEFAULT_SEED};
    Vec3 outline[MAX_CORNERS];
    for (int count = 4; count <= MAX_CORNERS; count++) {
        for (int i = 0; i < count; i++) {
            double radius = 0.2 + random_uniform(&random), angle = 2 * PI * i / count;
            outline[i] =
                (Vec3){radius * cos(angle), radius * sin(angle), random_normal(&random) / 1000};
        }
        check_split(outline, count, 0, pool, err);
    }
}

TEST(corners_on_one_circle_share_a_centre) {
    Vec3 outline[MAX_CORNERS];
    for (int count = 4; count <= MAX_CORNERS; count++) {
        for (int i = 0; i < count; i++)
            outline[i] = (Vec3){cos(2 * PI * i / count), sin(2 * PI * i / count), 0};
        check_split(outline, count, 1, pool, err);
    }
}

TEST(a_u_shape_whose_centre_is_outside) {
    const Vec3 outline[] = {{0, 0, 0}, {3, 0, 0}, {3, 5, 0}, {2, 5, 0},
                            {2, 1, 0}, {1, 1, 0}, {1, 5, 0}, {0, 5, 0}};
    check_split(outline, 8, 1, pool, err);
}

TEST(corners_in_line_make_no_flat_face) {
    const Vec3 outline[] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {2, 1, 0}, {1, 1, 0}, {0, 1, 0}};
    check_split(outline, 6, 2, pool, err);
}
