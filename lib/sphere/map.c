#include "sphere/map.h"

// Van Oosterom and Strackee's solid angle, on differences so that small faces keep their digits.
double map_face_share(const Vec3 *sphere, Face face) {
    Vec3 a = sphere[face.corner[0]], b = sphere[face.corner[1]], c = sphere[face.corner[2]];
    double rise = vec3_dot(a, face_normal(sphere, face));
    double run = 1 + vec3_dot(a, b) + vec3_dot(b, c) + vec3_dot(c, a);
    if (fabs(rise) > 0.01 * run)
        return atan2(rise, run) / (2 * PI);
    // Nearly all faces are this small, and for them the series is exact to rounding.
    double t = run > 0 ? rise / run : 0, square = t * t;
    return t * (1 - square * (1. / 3 - square * (1. / 5 - square * (1. / 7)))) * (0.5 / PI);
}

void map_face_masses(const SphereMap *map, double *masses) {
    const double *scale = map->log_scale;
    double total = 0;
    for (int f = 0; f < map->mesh.face_count; f++) {
        Face face = map->mesh.faces[f];
        const int *v = face.corner;
        if (scale)
            masses[f] = face_area(map->mesh.points, face) *
                        exp((scale[v[0]] + scale[v[1]] + scale[v[2]]) * (2. / 3));
        else
            masses[f] = map_face_share(map->sphere, face);
        total += masses[f];
    }
    for (int f = 0; f < map->mesh.face_count; f++)
        masses[f] /= total;
}

// A discrete conformal map scales each edge that it keeps exactly by the mean of log_scale at its
// ends. It keeps most edges of a mesh, and a stale log_scale would fit next to none of them.
static bool log_scale_agrees(const SphereMap *map) {
    enum { PROBES = 500 };
    const Mesh *mesh = &map->mesh;
    int resolved = 0, agreeing = 0;
    for (int f = 0; f < mesh->face_count; f += 1 + mesh->face_count / PROBES) {
        for (int k = 0; k < 3; k++) {
            int a = mesh->faces[f].corner[k], b = mesh->faces[f].corner[(k + 1) % 3];
            double chord = vec3_distance(map->sphere[a], map->sphere[b]);
            double expected = vec3_distance(mesh->points[a], mesh->points[b]) *
                              exp((map->log_scale[a] + map->log_scale[b]) / 2);
            if (fmax(chord, expected) < 1e-6)
                continue;
            resolved++;
            agreeing += fabs(chord - expected) < 1e-4 * chord;
        }
    }
    return 8 * agreeing >= resolved;
}

bool map_validate(const SphereMap *map, Error *err) {
    for (int v = 0; v < map->mesh.vertex_count; v++)
        if (!(fabs(vec3_dot(map->sphere[v], map->sphere[v]) - 1) < 1e-5))
            return FAIL(err, "the map puts vertex %d off the unit sphere, at radius %g", v,
                        vec3_norm(map->sphere[v]));
    if (mesh_volume(&map->mesh) < 0)
        return FAIL_AS(err, ERROR_INSIDE_OUT,
                       "the mapped surface is inside out, which would flip its handedness");
    if (map->log_scale && !log_scale_agrees(map))
        return FAIL_AS(err, ERROR_BAD_MAP,
                       "log_scale disagrees with the points and the sphere: a stage that moves "
                       "either must drop it");
    return true;
}

double map_longest_chord(const SphereMap *map) {
    double least = 1;
    for (int f = 0; f < map->mesh.face_count; f++) {
        const int *corner = map->mesh.faces[f].corner;
        for (int k = 2, next = 0; next < 3; k = next++) {
            double cosine = vec3_dot(map->sphere[corner[k]], map->sphere[corner[next]]);
            least = cosine < least ? cosine : least;
        }
    }
    return sqrt(2 - 2 * least);
}
