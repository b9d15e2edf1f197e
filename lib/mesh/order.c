#include "mesh/order.h"

#include <stdlib.h>

static int least_key_first(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return a->index - b->index;
}

void sort_ranked(Ranked *ranked, int count) {
    qsort(ranked, (size_t)count, sizeof *ranked, least_key_first);
}

static Vec3 mesh_middle(const Mesh *mesh) {
    Vec3 middle = {0};
    for (int f = 0; f < mesh->face_count; f++)
        middle = vec3_add_scaled(middle, 1.0 / mesh->face_count, face_middle(mesh, f));
    return middle;
}

bool mesh_sort_faces(const Mesh *mesh, int *faces, int count, Error *err) {
    SCOPED_POOL(scratch);
    Ranked *ranked = POOL_RAW(scratch, Ranked, count);
    if (!ranked)
        return out_of_memory(err);
    Vec3 middle = mesh_middle(mesh);
    for (int i = 0; i < count; i++)
        ranked[i] = (Ranked){vec3_distance(face_middle(mesh, faces[i]), middle), faces[i]};
    sort_ranked(ranked, count);
    for (int i = 0; i < count; i++)
        faces[i] = ranked[i].index;
    return true;
}

static Face from_least_corner(Face face) {
    while (face.corner[0] > face.corner[1] || face.corner[0] > face.corner[2])
        face = (Face){{face.corner[1], face.corner[2], face.corner[0]}};
    return face;
}

bool mesh_renumber_by_shape(Mesh *mesh, Error *err) {
    SCOPED_POOL(scratch);
    Mesh old;
    Ranked *ranked = POOL_RAW(scratch, Ranked, mesh->vertex_count);
    int *number = POOL_RAW(scratch, int, mesh->vertex_count);
    int *faces = POOL_RAW(scratch, int, mesh->face_count);
    if (!ranked || !number || !faces)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++)
        faces[f] = f;
    if (!mesh_copy(&old, mesh, scratch, err) ||
        !mesh_sort_faces(mesh, faces, mesh->face_count, err))
        return false;
    Vec3 middle = mesh_middle(mesh);
    for (int v = 0; v < mesh->vertex_count; v++)
        ranked[v] = (Ranked){vec3_distance(mesh->points[v], middle), v};
    sort_ranked(ranked, mesh->vertex_count);
    for (int v = 0; v < mesh->vertex_count; v++) {
        number[ranked[v].index] = v;
        mesh->points[v] = old.points[ranked[v].index];
    }
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = old.faces[faces[f]].corner;
        mesh->faces[f] =
            from_least_corner((Face){{number[corner[0]], number[corner[1]], number[corner[2]]}});
    }
    return true;
}
