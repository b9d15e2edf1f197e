#include "mesh/scatter.h"

static Vec3 random_point(const Mesh *mesh, Face face, Random *random) {
    double reach = sqrt(random_uniform(random)), turn = random_uniform(random);
    Vec3 point = vec3_scale(mesh->points[face.corner[0]], 1 - reach);
    point = vec3_add_scaled(point, reach * (1 - turn), mesh->points[face.corner[1]]);
    return vec3_add_scaled(point, reach * turn, mesh->points[face.corner[2]]);
}

// One in each equal step of the area, as the faces sweep it.
void mesh_scatter(Vec3 *points, int count, const Mesh *mesh, Random *random) {
    double step = mesh_area(mesh) / count, swept = face_area(mesh->points, mesh->faces[0]);
    for (int i = 0, f = 0; i < count; i++) {
        while (swept < (i + 0.5) * step && f + 1 < mesh->face_count)
            swept += face_area(mesh->points, mesh->faces[++f]);
        points[i] = random_point(mesh, mesh->faces[f], random);
    }
}
