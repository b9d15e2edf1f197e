// Triangle meshes. The arrays belong to a pool.
#pragma once

#include "base/pool.h"
#include "linalg/vec3.h"

// Counter-clockwise seen from outside.
typedef struct {
    int corner[3];
} Face;

typedef struct {
    int vertex_count, face_count;
    Vec3 *points;
    Face *faces;
} Mesh;

static inline bool point_is_finite(Vec3 point) {
    return isfinite(point.x) && isfinite(point.y) && isfinite(point.z);
}

static inline bool points_are_equal(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

// Twice the area, along the outward normal.
static inline Vec3 face_normal(const Vec3 *points, Face face) {
    Vec3 origin = points[face.corner[0]];
    return vec3_cross(vec3_sub(points[face.corner[1]], origin),
                      vec3_sub(points[face.corner[2]], origin));
}

static inline double face_area(const Vec3 *points, Face face) {
    return vec3_norm(face_normal(points, face)) / 2;
}

static inline void face_reverse(Face *face) {
    *face = (Face){{face->corner[0], face->corner[2], face->corner[1]}};
}

typedef struct {
    int face;
    double weight[3]; // barycentric, by corner
} FacePoint;

// Interpolates values that belong to the vertices.
static inline Vec3 face_point_at(const Mesh *mesh, const Vec3 *values, FacePoint point) {
    const int *corner = mesh->faces[point.face].corner;
    Vec3 sum = vec3_scale(values[corner[0]], point.weight[0]);
    sum = vec3_add_scaled(sum, point.weight[1], values[corner[1]]);
    return vec3_add_scaled(sum, point.weight[2], values[corner[2]]);
}

static inline Vec3 face_middle(const Mesh *mesh, int face) {
    return face_point_at(mesh, mesh->points, (FacePoint){face, {1. / 3, 1. / 3, 1. / 3}});
}

// Numbers that belong to the vertices, a row for each.
typedef struct {
    int columns;
    double *values;
} VertexValues;

// Room for the points and faces, not filled.
bool mesh_init(Mesh *mesh, int vertex_count, int face_count, Pool *pool, Error *err);
bool mesh_copy(Mesh *copy, const Mesh *mesh, Pool *pool, Error *err);
// A copy with room for more vertices and faces after those that it counts.
bool mesh_copy_with_room(Mesh *copy, const Mesh *mesh, int more_vertices, int more_faces,
                         Pool *pool, Error *err);
// Closes the polygon with a new vertex at its mean, and one face for each side. Needs room.
void mesh_add_fan(Mesh *mesh, const int *polygon, int size);
// Fails on an index out of range or a coordinate that is not finite. All else needs it to pass.
bool mesh_validate(const Mesh *mesh, Error *err);

// Positive if eye lies behind the face.
double face_solid_angle(const Vec3 *points, Face face, Vec3 eye);

// The longest side of the box around the vertices.
double mesh_extent(const Mesh *mesh);
double mesh_area(const Mesh *mesh);
// Positive when the faces are wound outward.
double mesh_volume(const Mesh *mesh);
// Each vertex's share of the area, a third of that of its faces: the w of Remark 2.2. They sum
// to 1.
void mesh_vertex_weights(const Mesh *mesh, double *weights);
void mesh_reverse_winding(Mesh *mesh);

// The unit mean of the normals of each vertex's faces, weighted by area. Zero where they cancel.
void mesh_vertex_normals(const Mesh *mesh, Vec3 *normals);
