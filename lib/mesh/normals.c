#include "mesh/normals.h"

void mesh_vertex_normals(const Mesh *mesh, Vec3 *normals) {
    for (int v = 0; v < mesh->vertex_count; v++)
        normals[v] = (Vec3){0};
    for (int f = 0; f < mesh->face_count; f++) {
        Face face = mesh->faces[f];
        Vec3 normal = face_normal(mesh->points, face);
        for (int k = 0; k < 3; k++)
            normals[face.corner[k]] = vec3_add(normals[face.corner[k]], normal);
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        if (vec3_norm(normals[v]) > 0)
            normals[v] = vec3_unit(normals[v]);
}
