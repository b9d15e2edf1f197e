#include "mesh/tidy.h"

#include "mesh/edges.h"
#include "mesh/preflight.h"
#include "mesh/winding.h"
#include "support/meshes.h"

#include <string.h>

// Tidies, and checks that a sphere of the given area and volume results.
static Mends check_tidies(Mesh *mesh, double area, double volume, Pool *pool, Error *err) {
    Mends mends;
    CHECK(mesh_tidy(mesh, &mends, pool, err));
    CHECK(mesh_preflight(mesh, err));
    CHECK_NEAR(mesh_area(mesh), area, 1e-11);
    CHECK_NEAR(mesh_volume(mesh), volume, 1e-11);
    return mends;
}

static void make_soup(Mesh *mesh, Pool *pool, Error *err) {
    Mesh soup = empty_mesh(pool, err);
    for (int h = 0; h < 3 * mesh->face_count; h++)
        add_point(&soup, mesh->points[halfedge_tail(mesh, h)]);
    for (int f = 0; f < mesh->face_count; f++)
        add_face(&soup, 3 * f, 3 * f + 1, 3 * f + 2);
    *mesh = soup;
}

// Splits the face of h at a point of that edge, and plugs the gap with a flat face.
static void add_t_junction(Mesh *mesh, int h, double along) {
    int a = halfedge_tail(mesh, h), b = halfedge_head(mesh, h), c = halfedge_apex(mesh, h);
    Vec3 edge = vec3_sub(mesh->points[b], mesh->points[a]);
    int middle = add_point(mesh, vec3_add_scaled(mesh->points[a], along, edge));
    mesh->faces[h / 3] = (Face){{a, middle, c}};
    add_face(mesh, middle, b, c);
    add_face(mesh, a, b, middle);
}

TEST(a_clean_mesh_keeps_its_arrays) {
    Mesh ball = unit_ball(2, pool, err), mesh = ball;
    Mends mends = check_tidies(&mesh, mesh_area(&ball), mesh_volume(&ball), pool, err);
    CHECK(mesh.points == ball.points && mesh.faces == ball.faces && !mends.origin);
}

TEST(winding_is_mended_without_renumbering) {
    for (int reversed = 1; reversed <= 80; reversed += 79) {
        Mesh ball = unit_ball(1, pool, err), mesh = unit_ball(1, pool, err);
        for (int f = 0; f < reversed; f++)
            face_reverse(&mesh.faces[f]);
        Mends mends = check_tidies(&mesh, mesh_area(&ball), mesh_volume(&ball), pool, err);
        CHECK(!mends.origin && mends.inward == (reversed == 80));
        CHECK(mends.rewound_faces == (reversed == 1));
        CHECK(memcmp(mesh.faces, ball.faces, 80 * sizeof(Face)) == 0);
    }
}

TEST(a_surface_that_touches_itself_stays_a_manifold) {
    Mesh mesh = unit_ball(2, pool, err);
    for (int v = 1; v < mesh.vertex_count; v++)
        if (vec3_dot(mesh.points[v], mesh.points[0]) < -0.999)
            mesh.points[v] = mesh.points[0] = (Vec3){0};
    double area = mesh_area(&mesh), volume = mesh_volume(&mesh);
    CHECK(check_tidies(&mesh, area, volume, pool, err).welded_points == 0);
    make_soup(&mesh, pool, err);
    Mesh soup = mesh;
    Mends mends = check_tidies(&mesh, area, volume, pool, err);
    CHECK(mesh.vertex_count == 162 && mends.welded_points == 960 - 162);
    for (int v = 0; v < mesh.vertex_count; v++)
        CHECK(vec3_distance(mesh.points[v], soup.points[mends.origin[v]]) == 0);
}

TEST(a_doubled_fin_goes_and_a_two_sided_surface_stays) {
    Mesh mesh = unit_ball(1, pool, err);
    double area = mesh_area(&mesh), volume = mesh_volume(&mesh);
    const int *corner = mesh.faces[0].corner;
    int tip = add_point(&mesh, (Vec3){2, 2, 2});
    add_face(&mesh, corner[0], corner[1], tip);
    add_face(&mesh, corner[1], corner[0], tip);
    CHECK(check_tidies(&mesh, area, volume, pool, err).repeated_faces == 2);

    mesh = unit_ball(1, pool, err);
    for (int f = 0; f < 80; f++)
        add_face(&mesh, mesh.faces[f].corner[1], mesh.faces[f].corner[0], mesh.faces[f].corner[2]);
    CHECK(check_tidies(&mesh, area, volume, pool, err).repeated_faces == 80);
}

static void damage(Mesh *mesh, Random *random) {
    int h = random_below(random, 3 * mesh->face_count);
    switch (random_below(random, 6)) {
    case 0:
        add_t_junction(mesh, h, 0.1 + 0.8 * random_uniform(random));
        break;
    case 1:
        add_t_junction(mesh, h, 0);
        break;
    case 2:
        face_reverse(&mesh->faces[h / 3]);
        break;
    default:
        add_point(mesh, (Vec3){9, 9, 9});
    }
}

TEST(any_mix_of_harmless_defects_leaves_the_surface) {
    for (uint64_t seed = 0; seed < 400; seed++) {
        SCOPED_POOL(scratch);
        Random random = {seed};
        Mesh mesh = unit_ball(1, scratch, err);
        double area = mesh_area(&mesh), volume = mesh_volume(&mesh);
        for (int i = 0; i < 30; i++)
            damage(&mesh, &random);
        for (int i = 0; i < 3; i++) {
            Face face = mesh.faces[random_below(&random, mesh.face_count)];
            add_face(&mesh, face.corner[i], face.corner[1], face.corner[0]);
            add_face(&mesh, face.corner[1], face.corner[2], face.corner[0]);
        }
        if (seed % 2)
            make_soup(&mesh, scratch, err);
        check_tidies(&mesh, area, volume, scratch, err);
    }
}

TEST(a_long_row_of_flat_faces_is_mended) {
    Mesh mesh = unit_ball(0, pool, err);
    double area = mesh_area(&mesh), volume = mesh_volume(&mesh);
    for (int i = 0; i < 2000; i++)
        add_t_junction(&mesh, 0, 1 - 1.0 / (2001 - i));
    CHECK(check_tidies(&mesh, area, volume, pool, err).flat_faces == 2000);
}
