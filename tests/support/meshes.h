// Generated meshes for unit tests, each with room to be damaged.
#pragma once

#include "base/random.h"
#include "mesh/icosphere.h"
#include "support/check.h"

enum { SPARE_ROOM = 20000 };

static inline Mesh empty_mesh(Pool *pool, Error *err) {
    Mesh mesh;
    CHECK(mesh_init(&mesh, SPARE_ROOM, SPARE_ROOM, pool, err));
    mesh.vertex_count = mesh.face_count = 0;
    return mesh;
}

static inline int add_point(Mesh *mesh, Vec3 point) {
    mesh->points[mesh->vertex_count] = point;
    return mesh->vertex_count++;
}

static inline void add_face(Mesh *mesh, int a, int b, int c) {
    mesh->faces[mesh->face_count++] = (Face){{a, b, c}};
}

static inline void add_quad(Mesh *mesh, int a, int b, int c, int d) {
    add_face(mesh, a, b, c);
    add_face(mesh, a, c, d);
}

static inline void add_ball(Mesh *mesh, int level, Vec3 center, double radius, Error *err) {
    SCOPED_POOL(scratch);
    Mesh ball;
    CHECK(icosphere(&ball, level, scratch, err));
    int base = mesh->vertex_count;
    for (int v = 0; v < ball.vertex_count; v++)
        add_point(mesh, vec3_add_scaled(center, radius, ball.points[v]));
    for (int f = 0; f < ball.face_count; f++) {
        const int *corner = ball.faces[f].corner;
        add_face(mesh, base + corner[0], base + corner[1], base + corner[2]);
    }
}

static inline Mesh unit_ball(int level, Pool *pool, Error *err) {
    Mesh mesh = empty_mesh(pool, err);
    add_ball(&mesh, level, (Vec3){0}, 1, err);
    return mesh;
}

// A ring of radius 1. Its tube has radius `thin` at x = 1 and `thick` at x = -1.
static inline Mesh ring_mesh(int around, int across, double thin, double thick, Pool *pool,
                             Error *err) {
    Mesh mesh = empty_mesh(pool, err);
    for (int i = 0; i < around; i++)
        for (int j = 0; j < across; j++) {
            double u = 2 * PI * i / around, v = 2 * PI * j / across;
            double tube = thin + (thick - thin) * (1 - cos(u)) / 2, reach = 1 + tube * cos(v);
            add_point(&mesh, (Vec3){reach * cos(u), reach * sin(u), tube * sin(v)});
            int next_i = (i + 1) % around, next_j = (j + 1) % across;
            add_quad(&mesh, i * across + j, next_i * across + j, next_i * across + next_j,
                     i * across + next_j);
        }
    return mesh;
}
