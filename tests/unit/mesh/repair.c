#include "mesh/repair.h"

#include "mesh/intersect.h"
#include "mesh/preflight.h"
#include "mesh/tidy.h"
#include "mesh/winding.h"
#include "support/meshes.h"

#include <string.h>

static Piece *split(Mesh mesh, int *count, Repairs *repairs, Pool *pool, Error *err) {
    Mends mends;
    Piece *pieces;
    *repairs = (Repairs){0};
    CHECK(mesh_tidy(&mesh, &mends, pool, err));
    CHECK(mesh_split_pieces(&pieces, count, repairs, &mesh, pool, err));
    return pieces;
}

static Mesh repair_largest(Mesh mesh, Repairs *repairs, Pool *pool, Error *err) {
    int count;
    Mesh piece = split(mesh, &count, repairs, pool, err)->mesh;
    CHECK(mesh_repair(&piece, repairs, pool, err));
    CHECK(mesh_preflight(&piece, err));
    return piece;
}

static int crossing_faces(const Mesh *mesh, Error *err) {
    int count, first;
    CHECK(mesh_count_crossing_faces(mesh, &count, &first, err));
    return count;
}

TEST(a_sound_mesh_is_unchanged) {
    Repairs repairs;
    Mesh ball = unit_ball(1, pool, err), mesh = repair_largest(ball, &repairs, pool, err);
    CHECK(mesh.face_count == 80 && memcmp(mesh.faces, ball.faces, 80 * sizeof(Face)) == 0);
    for (int v = 0; v < 42; v++)
        CHECK(vec3_distance(mesh.points[v], ball.points[v]) == 0);
}

// The neck goes for as long as it is narrow, so its two caps are somewhat wider than its waist.
static void check_neck(const Repairs *repairs, double waist) {
    double radius = sqrt(repairs->added_area / (2 * PI));
    CHECK(radius > waist && radius < 2.5 * waist);
    CHECK(repairs->dropped_area > repairs->added_area);
}

TEST(a_thin_handle_is_cut_and_a_narrow_tunnel_filled) {
    Repairs repairs;
    Mesh ring = ring_mesh(60, 12, 0.05, 0.5, pool, err);
    Mesh mesh = repair_largest(ring, &repairs, pool, err);
    CHECK(repairs.cut_handles == 1 && repairs.filled_handles == 0);
    check_neck(&repairs, 0.05);
    CHECK_NEAR(mesh_volume(&mesh) / mesh_volume(&ring), 1, 0.01);
    CHECK(crossing_faces(&mesh, err) == 0);

    mesh = repair_largest(ring_mesh(16, 40, 0.9, 0.9, pool, err), &repairs, pool, err);
    CHECK(repairs.cut_handles == 0 && repairs.filled_handles == 1);
    check_neck(&repairs, 0.1);
    CHECK(crossing_faces(&mesh, err) == 0);
}

// An open tube over a flower. The larger rim is beyond the exact method.
TEST(a_flat_hole_that_is_not_convex_gets_its_own_area) {
    for (int size = 60; size <= 1200; size *= 20) {
        Mesh tube = empty_mesh(pool, err);
        double area = 0;
        for (int i = 0; i < 2 * size; i++) {
            double angle = 2 * PI * i / size, radius = 1 + 0.6 * cos(5 * angle);
            add_point(&tube, (Vec3){radius * cos(angle), radius * sin(angle), i >= size});
        }
        for (int i = 0; i < size; i++) {
            add_quad(&tube, i, (i + 1) % size, size + (i + 1) % size, size + i);
            area += vec3_cross(tube.points[i], tube.points[(i + 1) % size]).z / 2;
        }
        Repairs repairs;
        Mesh mesh = repair_largest(tube, &repairs, pool, err);
        CHECK(repairs.filled_holes == 2);
        CHECK_NEAR(repairs.added_area, 2 * area, 1e-9);
        CHECK_NEAR(mesh_volume(&mesh), area, 1e-9);
    }
}

TEST(a_fin_comes_off_whole) {
    for (int f = 0; f < 20; f++) {
        Mesh ball = unit_ball(0, pool, err), finned = ball;
        int tip = add_point(&finned, vec3_scale(ball.points[f % 12], 0.3 + 0.1 * f));
        add_face(&finned, ball.faces[f].corner[f % 2], ball.faces[f].corner[2], tip);
        Repairs repairs;
        Mesh mesh = repair_largest(finned, &repairs, pool, err);
        CHECK(mesh.face_count == 20 && repairs.filled_holes == 0);
        CHECK_NEAR(mesh_volume(&mesh), mesh_volume(&ball), 1e-12);
    }
}

TEST(cracks_of_rounding_are_closed) {
    Random random = {1};
    Mesh ball = unit_ball(2, pool, err), soup = empty_mesh(pool, err);
    for (int h = 0; h < 3 * ball.face_count; h++) {
        Vec3 noise = {random_normal(&random), random_normal(&random), random_normal(&random)};
        add_point(&soup,
                  vec3_add_scaled(ball.points[ball.faces[h / 3].corner[h % 3]], 1e-6, noise));
        if (h % 3 == 2)
            add_face(&soup, h - 2, h - 1, h);
    }
    Repairs repairs;
    CHECK(repair_largest(soup, &repairs, pool, err).vertex_count == ball.vertex_count);
    CHECK(repairs.snapped_points == 960 - 162 && repairs.filled_holes == 0);
}

TEST(pieces_come_by_size_and_know_if_they_are_inside) {
    Mesh mesh = empty_mesh(pool, err);
    add_ball(&mesh, 1, (Vec3){0.9, 0.9, 0.9}, 0.05, err); // within the largest's box
    add_ball(&mesh, 1, (Vec3){0.1, 0, 0}, 0.5, err);
    add_ball(&mesh, 1, (Vec3){0}, 1, err);
    int count;
    Repairs repairs;
    const Piece *pieces = split(mesh, &count, &repairs, pool, err);
    CHECK(count == 3 && !pieces[0].inner && pieces[1].inner && !pieces[2].inner);
    CHECK_NEAR(pieces[0].area, 4 * pieces[1].area, 1e-12);
}

enum { SIDE = 9 };

// The faces of random voxels have every defect but holes. Returns their number.
static int random_voxels(Mesh *mesh, double density, Random *random) {
    static const int STEP[3] = {1, SIDE, SIDE * SIDE};
    bool full[SIDE * SIDE * SIDE];
    int count = 0;
    for (int i = 0; i < SIDE * SIDE * SIDE; i++) {
        int x = i % SIDE, y = i / SIDE % SIDE, z = i / STEP[2];
        add_point(mesh, (Vec3){x, y, z});
        full[i] =
            x % (SIDE - 1) && y % (SIDE - 1) && z % (SIDE - 1) && random_uniform(random) < density;
        count += full[i];
    }
    for (int i = STEP[2]; i < SIDE * SIDE * SIDE; i++)
        for (int axis = 0; axis < 3; axis++) {
            int u = STEP[(axis + 1) % 3], v = STEP[(axis + 2) % 3];
            if (full[i] != full[i - STEP[axis]])
                add_quad(mesh, i, i + (full[i] ? v : u), i + u + v, i + (full[i] ? u : v));
        }
    return count;
}

TEST(every_piece_of_random_voxels_becomes_a_sphere) {
    for (uint64_t seed = 0; seed < 24; seed++) {
        SCOPED_POOL(scratch);
        Random random = {seed};
        Mesh mesh = empty_mesh(scratch, err);
        int voxels = random_voxels(&mesh, 0.2 + 0.03 * seed, &random), count;
        Repairs repairs;
        Piece *pieces = split(mesh, &count, &repairs, scratch, err);
        double volume = 0;
        for (int i = 0; i < count; i++) {
            volume += mesh_volume(&pieces[i].mesh);
            CHECK(mesh_repair(&pieces[i].mesh, &repairs, scratch, err));
            CHECK(mesh_preflight(&pieces[i].mesh, err));
        }
        CHECK_NEAR(volume, voxels, 1e-9);
        CHECK(repairs.filled_holes == 0);
    }
}

TEST(torn_and_glued_meshes_become_spheres) {
    for (uint64_t seed = 0; seed < 200; seed++) {
        SCOPED_POOL(scratch);
        Random random = {seed};
        Mesh mesh = seed % 2 ? unit_ball(2, scratch, err) : empty_mesh(scratch, err);
        if (seed % 2 == 0)
            random_voxels(&mesh, 0.95, &random);
        for (int i = 0; i < 12; i++) {
            int glued = random_below(&random, mesh.vertex_count);
            int onto = random_below(&random, mesh.vertex_count);
            for (int h = 0; h < 3 * mesh.face_count && i % 4 == 0; h++)
                if (mesh.faces[h / 3].corner[h % 3] == glued)
                    mesh.faces[h / 3].corner[h % 3] = onto;
            face_reverse(&mesh.faces[random_below(&random, mesh.face_count)]);
            for (int k = 0; k < 3; k++) {
                Face last = mesh.faces[--mesh.face_count];
                mesh.faces[random_below(&random, mesh.face_count)] = last;
            }
        }
        Repairs repairs;
        repair_largest(mesh, &repairs, scratch, err);
    }
}

// Few points on a small grid give every coincidence there is.
TEST(any_list_of_faces_becomes_a_sphere_or_is_refused) {
    int repaired = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        SCOPED_POOL(scratch);
        Random random = {seed};
        Mesh mesh;
        CHECK(mesh_init(&mesh, 3 + seed % 13, 1 + seed % 37, scratch, err));
        for (int v = 0; v < mesh.vertex_count; v++)
            mesh.points[v] = (Vec3){random_below(&random, 4), random_below(&random, 3),
                                    random_below(&random, 2)};
        for (int h = 0; h < 3 * mesh.face_count; h++)
            mesh.faces[h / 3].corner[h % 3] = random_below(&random, mesh.vertex_count);
        Mends mends;
        Repairs repairs = {0};
        Piece *pieces;
        int count = 0;
        CHECK(mesh_tidy(&mesh, &mends, scratch, err));
        CHECK(mesh_preflight(&mesh, err) || !strstr(err->message, "(null)"));
        if (!mesh_split_pieces(&pieces, &count, &repairs, &mesh, scratch, err))
            CHECK(strstr(err->message, "zero area"));
        for (int i = 0; i < count; i++)
            if (mesh_repair(&pieces[i].mesh, &repairs, scratch, err)) {
                CHECK(mesh_preflight(&pieces[i].mesh, err));
                repaired++;
            } else {
                CHECK(strstr(err->message, "no volume") || strstr(err->message, "non-orientable"));
            }
    }
    CHECK(repaired > 1000);
}

TEST(crossing_is_found_and_touching_is_not) {
    Mesh mesh = unit_ball(3, pool, err);
    Vec3 pole = mesh.points[0];
    add_ball(&mesh, 2, vec3_scale(pole, 2), 1, err);
    CHECK(crossing_faces(&mesh, err) == 0);
    // A spike through the far side.
    mesh.points[0] = vec3_add(vec3_scale(pole, -1.5), (Vec3){0.01, 0.02, 0.03});
    CHECK(crossing_faces(&mesh, err) >= 6);
    CHECK(crossing_faces(&mesh, err) <= 12);
}
