#include "mesh/mesh.h"

#include "mesh/box.h"

#include <string.h>

bool mesh_init(Mesh *mesh, int vertex_count, int face_count, Pool *pool, Error *err) {
    *mesh = (Mesh){vertex_count, face_count, POOL_RAW(pool, Vec3, vertex_count),
                   POOL_RAW(pool, Face, face_count)};
    return (mesh->points && mesh->faces) || out_of_memory(err);
}

bool mesh_copy(Mesh *copy, const Mesh *mesh, Pool *pool, Error *err) {
    *copy = (Mesh){mesh->vertex_count, mesh->face_count,
                   POOL_COPY(pool, Vec3, mesh->points, mesh->vertex_count),
                   POOL_COPY(pool, Face, mesh->faces, mesh->face_count)};
    return (copy->points && copy->faces) || out_of_memory(err);
}

bool mesh_copy_with_room(Mesh *copy, const Mesh *mesh, int more_vertices, int more_faces,
                         Pool *pool, Error *err) {
    Mesh old = *mesh;
    if (!mesh_init(copy, old.vertex_count + more_vertices, old.face_count + more_faces, pool, err))
        return false;
    copy->vertex_count = old.vertex_count;
    copy->face_count = old.face_count;
    memcpy(copy->points, old.points, old.vertex_count * sizeof(Vec3));
    memcpy(copy->faces, old.faces, old.face_count * sizeof(Face));
    return true;
}

void mesh_add_fan(Mesh *mesh, const int *polygon, int size) {
    Vec3 mean = {0};
    for (int i = 0; i < size; i++) {
        mean = vec3_add_scaled(mean, 1.0 / size, mesh->points[polygon[i]]);
        mesh->faces[mesh->face_count++] =
            (Face){{polygon[i], polygon[(i + 1) % size], mesh->vertex_count}};
    }
    mesh->points[mesh->vertex_count++] = mean;
}

static bool validate_points(const Mesh *mesh, Error *err) {
    int count = 0, first = 0;
    for (int v = mesh->vertex_count - 1; v >= 0; v--) {
        if (!point_is_finite(mesh->points[v])) {
            first = v;
            count++;
        }
    }
    return count == 0 || FAIL(err,
                              "%d point%s with a coordinate that is NaN or infinite, first vertex "
                              "%d; export the mesh again",
                              count, plural(count), first);
}

static bool validate_faces(const Mesh *mesh, Error *err) {
    int count = 0, first = 0, index = 0;
    for (int f = mesh->face_count - 1; f >= 0; f--)
        for (int k = 2; k >= 0; k--) {
            int v = mesh->faces[f].corner[k];
            if (v < 0 || v >= mesh->vertex_count) {
                first = f;
                index = v;
                count++;
            }
        }
    return count == 0 || FAIL(err,
                              "%d corner%s with an index out of range: face %d names vertex %d, "
                              "but there are %d vertices; export the mesh again",
                              count, plural(count), first, index, mesh->vertex_count);
}

bool mesh_validate(const Mesh *mesh, Error *err) {
    return validate_faces(mesh, err) && validate_points(mesh, err);
}

// By the formula of Van Oosterom and Strackee.
double face_solid_angle(const Vec3 *points, Face face, Vec3 eye) {
    Vec3 a = vec3_unit(vec3_sub(points[face.corner[0]], eye));
    Vec3 b = vec3_unit(vec3_sub(points[face.corner[1]], eye));
    Vec3 c = vec3_unit(vec3_sub(points[face.corner[2]], eye));
    return 2 * atan2(vec3_dot(a, vec3_cross(b, c)),
                     1 + vec3_dot(a, b) + vec3_dot(b, c) + vec3_dot(c, a));
}

double mesh_extent(const Mesh *mesh) {
    Box box = box_around(mesh->points, mesh->vertex_count);
    int axis = box_longest_axis(box);
    return box.high[axis] - box.low[axis];
}

double mesh_area(const Mesh *mesh) {
    double area = 0;
    for (int f = 0; f < mesh->face_count; f++)
        area += face_area(mesh->points, mesh->faces[f]);
    return area;
}

double mesh_volume(const Mesh *mesh) {
    double volume = 0;
    for (int f = 0; f < mesh->face_count; f++) {
        // Cones from a point of the mesh, as the origin may be far away.
        Vec3 apex = mesh->points[mesh->faces[0].corner[0]];
        volume += vec3_dot(vec3_sub(mesh->points[mesh->faces[f].corner[0]], apex),
                           face_normal(mesh->points, mesh->faces[f]));
    }
    return volume / 6;
}

void mesh_vertex_weights(const Mesh *mesh, double *weights) {
    memset(weights, 0, (size_t)mesh->vertex_count * sizeof *weights);
    double total = 0;
    for (int f = 0; f < mesh->face_count; f++) {
        double area = face_area(mesh->points, mesh->faces[f]);
        for (int k = 0; k < 3; k++)
            weights[mesh->faces[f].corner[k]] += area;
        total += 3 * area;
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        weights[v] /= total;
}

void mesh_reverse_winding(Mesh *mesh) {
    for (int f = 0; f < mesh->face_count; f++)
        face_reverse(&mesh->faces[f]);
}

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
