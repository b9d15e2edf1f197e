#include "mesh/preflight.h"

#include "mesh/winding.h"
#include "support/meshes.h"

#include <stdlib.h>
#include <string.h>

static void check_refused(const Mesh *mesh, const char *words, Error *err) {
    CHECK(!mesh_preflight(mesh, err));
    CHECK(strstr(err->message, words));
}

TEST(holes_are_counted_and_the_largest_is_located) {
    Mesh mesh = unit_ball(0, pool, err), open = mesh;
    open.face_count = 0;
    for (int f = 0; f < mesh.face_count; f++) {
        const int *corner = mesh.faces[f].corner;
        if (corner[0] && corner[1] && corner[2])
            add_face(&open, corner[0], corner[1], corner[2]);
    }
    check_refused(&open, "a hole of 5 edges at vertex ", err);
    CHECK(err->kind == ERROR_DAMAGED_MESH);
}

TEST(a_handle_is_located_where_it_is_thin) {
    Mesh mesh = ring_mesh(40, 8, 0.05, 0.5, pool, err);
    check_refused(&mesh, "1 handle at vertex ", err);
    CHECK(strtod(strchr(err->message, '(') + 1, NULL) > 0.8);
}

// Its Euler number is that of a sphere.
TEST(a_ball_beside_a_ring_is_two_pieces_and_a_handle) {
    Mesh mesh = ring_mesh(10, 6, 0.2, 0.2, pool, err);
    add_ball(&mesh, 0, (Vec3){5, 0, 0}, 1, err);
    check_refused(&mesh, "2 pieces, the smallest with 20 faces at vertex ", err);
    check_refused(&mesh, "1 handle", err);
}

TEST(non_manifold_places_are_named) {
    Mesh mesh = unit_ball(0, pool, err);
    add_ball(&mesh, 0, (Vec3){3, 0, 0}, 1, err);
    for (int h = 60; h < 120; h++)
        if (mesh.faces[h / 3].corner[h % 3] == 12)
            mesh.faces[h / 3].corner[h % 3] = 7;
    check_refused(&mesh, "1 non-manifold vertex at vertex 7 ", err);

    mesh = unit_ball(0, pool, err);
    add_face(&mesh, mesh.faces[0].corner[0], mesh.faces[0].corner[1],
             add_point(&mesh, (Vec3){3, 1, 2}));
    check_refused(&mesh, "1 non-manifold edge at vertex ", err);
}

TEST(a_moebius_band_has_no_outside) {
    Mesh mesh = empty_mesh(pool, err);
    for (int i = 0; i < 5; i++) {
        add_point(&mesh, (Vec3){cos(i), sin(i), i * i});
        add_face(&mesh, i, (i + 1) % 5, (i + 2) % 5);
    }
    check_refused(&mesh, "non-orientable", err);
}

TEST(handedness_needs_a_volume_and_outward_faces) {
    Mesh mesh = unit_ball(1, pool, err);
    face_reverse(&mesh.faces[3]);
    check_refused(&mesh, "1 face wound against", err);
    face_reverse(&mesh.faces[3]);
    mesh_reverse_winding(&mesh);
    check_refused(&mesh, "inward", err);
    for (int v = 0; v < mesh.vertex_count; v++) {
        Vec3 p = mesh.points[v];
        mesh.points[v] = (Vec3){p.x + 0.123 * p.z, p.y + 0.057 * p.z, 0};
    }
    check_refused(&mesh, "no volume", err);
}

TEST(any_reasonable_size_passes) {
    for (int power = -100; power <= 100; power += 25) {
        Mesh mesh = empty_mesh(pool, err);
        add_ball(&mesh, 0, (Vec3){0}, pow(10, power), err);
        if (abs(power) < 30)
            CHECK(mesh_preflight(&mesh, err));
        else
            check_refused(&mesh, "other units", err);
    }
}
