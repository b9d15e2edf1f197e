#include "sphere/stretch.h"

// No three points of the unit sphere lie on a circle wider than this. A sliver whose corners do
// could relax only by shrinking, and would drag its neighbours along.
#define WIDEST_CIRCLE 1.0

// A sliver is thickened to WIDEST_CIRCLE by adding one amount to the square of each side.
static RestFace rest_face(const Vec3 *points, Face face, double scale) {
    Vec3 origin = points[face.corner[0]];
    Vec3 u = vec3_scale(vec3_sub(points[face.corner[1]], origin), scale);
    Vec3 v = vec3_scale(vec3_sub(points[face.corner[2]], origin), scale);
    Vec3 w = vec3_sub(v, u);
    double uu = vec3_dot(u, u), vv = vec3_dot(v, v), ww = vec3_dot(w, w), sum = uu + vv + ww;
    double own_area = vec3_norm(vec3_cross(u, v)) / 2;
    double area = fmax(own_area, sqrt(uu * vv * ww) / (4 * WIDEST_CIRCLE));
    double gain = 16 * (area - own_area) * (area + own_area); // by Heron, 2 sum added + 3 added^2
    double added = gain / (sum + sqrt(sum * sum + 3 * gain));
    double base = sqrt(uu + added), foot = (vec3_dot(u, v) + added / 2) / base;
    return (RestFace){area,
                      {{-1 / base, (foot - base) / (2 * area)},
                       {1 / base, -foot / (2 * area)},
                       {0, base / (2 * area)}}};
}

bool stretch_init(Stretch *stretch, const Mesh *mesh, Pool *pool, Error *err) {
    *stretch = (Stretch){mesh, POOL_RAW(pool, RestFace, mesh->face_count)};
    if (!stretch->rest)
        return out_of_memory(err);
    double scale = sqrt(4 * PI / mesh_area(mesh));
    for (int f = 0; f < mesh->face_count; f++)
        stretch->rest[f] = rest_face(mesh->points, mesh->faces[f], scale);
    return true;
}
