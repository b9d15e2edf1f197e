#include "sphere/distortion.h"

#include "base/random.h"

#include <float.h>

// How far the rounding of a map's computation may have moved a point of the sphere.
#define POINT_ERROR 1e-14
// The least share of the sphere that can be told from none without log_scale.
#define LEAST_SHARE (MAP_RESOLUTION * MAP_RESOLUTION)

static void side_lengths(const Vec3 *points, Face face, double lengths[3]) {
    for (int k = 0; k < 3; k++)
        lengths[k] = vec3_distance(points[face.corner[k]], points[face.corner[(k + 1) % 3]]);
}

FaceImage map_face_image(const Vec3 *sphere, Face face) {
    double chord[3];
    side_lengths(sphere, face, chord);
    double turn = vec3_dot(face_normal(sphere, face), sphere[face.corner[0]]);
    if (fmin(chord[0], fmin(chord[1], chord[2])) < MAP_RESOLUTION ||
        fabs(turn) <= POINT_ERROR * (chord[0] + chord[1] + chord[2]))
        return FACE_UNRESOLVED;
    return turn > 0 ? FACE_KEPT : FACE_FLIPPED;
}

// The third corner of a triangle whose first two are 0 and 1 in the plane.
static void place_apex(const double side[3], double *x, double *y) {
    double b = side[1] / side[0], c = side[2] / side[0];
    *x = (1 + (c - b) * (c + b)) / 2;
    *y = sqrt(fmax((1 + b + c) * (b + c - 1) * (1 + (b - c)) * (1 - (b - c)), 0)) / 2;
}

// log K is the hyperbolic distance between the two apexes in the upper half-plane.
double triangle_distortion(const double from[3], const double to[3]) {
    double x0, y0, x1, y1;
    place_apex(from, &x0, &y0);
    place_apex(to, &x1, &y1);
    if (!(y0 * y1 > 0))
        return INFINITY;
    double sum = hypot(x1 - x0, y1 + y0) + hypot(x1 - x0, y1 - y0);
    return fmax(sum * sum / (4 * y0 * y1), 1);
}

double image_distortion(const Vec3 *sphere, Face face, const double sides[3]) {
    double chords[3];
    side_lengths(sphere, face, chords);
    return map_face_image(sphere, face) == FACE_UNRESOLVED ? NAN
                                                           : triangle_distortion(sides, chords);
}

double map_face_distortion(const SphereMap *map, int face) {
    double sides[3];
    side_lengths(map->mesh.points, map->mesh.faces[face], sides);
    return image_distortion(map->sphere, map->mesh.faces[face], sides);
}

MapQuality map_quality(const SphereMap *map) {
    MapQuality quality = {.distortion_max = 1};
    double weighted = 0, resolved_area = 0;
    for (int f = 0; f < map->mesh.face_count; f++) {
        Face face = map->mesh.faces[f];
        FaceImage image = map_face_image(map->sphere, face);
        quality.wraps += map_face_share(map->sphere, face);
        quality.unresolved += image == FACE_UNRESOLVED;
        if (image == FACE_FLIPPED && quality.flipped == 0)
            quality.first_flipped = f;
        quality.flipped += image == FACE_FLIPPED;
        double distortion = map_face_distortion(map, f), area = face_area(map->mesh.points, face);
        if (isfinite(distortion)) {
            quality.distortion_max = fmax(quality.distortion_max, distortion);
            weighted += area * log(distortion);
            resolved_area += area;
        }
    }
    quality.distortion_mean = resolved_area > 0 ? exp(weighted / resolved_area) : NAN;
    return quality;
}

static double unsigned_share(const Vec3 *sphere, Face face) {
    return fmax(fabs(map_face_share(sphere, face)), LEAST_SHARE);
}

bool map_area_distortion(const SphereMap *map, double *log_ratio, Error *err) {
    const Mesh *mesh = &map->mesh;
    if (map->log_scale) {
        double offset = log(mesh_area(mesh) / (4 * PI));
        for (int v = 0; v < mesh->vertex_count; v++)
            log_ratio[v] = 2 * map->log_scale[v] + offset;
        return true;
    }
    SCOPED_POOL(scratch);
    double *on_sphere = POOL_NEW(scratch, double, mesh->vertex_count);
    if (!on_sphere)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        double third = unsigned_share(map->sphere, mesh->faces[f]) / 3;
        for (int k = 0; k < 3; k++)
            on_sphere[mesh->faces[f].corner[k]] += third;
    }
    mesh_vertex_weights(mesh, log_ratio);
    for (int v = 0; v < mesh->vertex_count; v++)
        log_ratio[v] = log_ratio[v] > 0 ? log(on_sphere[v] / log_ratio[v]) : 0;
    return true;
}

// A selection by weight: each round settles the patches on one side of a random pivot. The loops
// multiply by comparisons, since a branch on them would be mispredicted half the time.
double patches_coverage(Patch *patches, int count) {
    Random random = {DEFAULT_SEED};
    double missing = COVERED_SPHERE, coverage = 0;
    while (count > 0) {
        double pivot = patches[random_below(&random, count)].density;
        double denser_share = 0, denser_mass = 0, equal_share = 0;
        for (int i = 0; i < count; i++) {
            double share = (patches[i].density > pivot) * patches[i].share;
            denser_share += share;
            denser_mass += share * patches[i].density;
            equal_share += (patches[i].density == pivot) * patches[i].share;
        }
        double side = 1; // of the pivot, on which the search goes on
        if (denser_mass < missing) {
            missing -= denser_mass;
            coverage += denser_share;
            if (equal_share * pivot >= missing)
                return coverage + missing / pivot;
            missing -= equal_share * pivot;
            coverage += equal_share;
            side = -1;
        }
        int kept = 0;
        for (int i = 0; i < count; i++) {
            patches[kept] = patches[i];
            kept += side * patches[i].density > side * pivot;
        }
        count = kept;
    }
    return coverage;
}

bool map_coverage(const SphereMap *map, double *coverage, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    double *masses = POOL_RAW(scratch, double, mesh->face_count), area = 0;
    Patch *patches = POOL_RAW(scratch, Patch, mesh->face_count);
    if (!masses || !patches)
        return out_of_memory(err);
    map_face_masses(map, masses);
    for (int f = 0; f < mesh->face_count; f++) {
        patches[f].share = face_area(mesh->points, mesh->faces[f]);
        area += patches[f].share;
    }
    for (int f = 0; f < mesh->face_count; f++) {
        double share = patches[f].share / area;
        patches[f] = (Patch){share, share > 0 ? masses[f] / share : 0};
    }
    *coverage = patches_coverage(patches, mesh->face_count);
    return true;
}

double map_sup_factor(const SphereMap *map) {
    if (map->log_scale) {
        double least = INFINITY;
        for (int f = 0; f < map->mesh.face_count; f++) {
            const int *v = map->mesh.faces[f].corner;
            double sum = map->log_scale[v[0]] + map->log_scale[v[1]] + map->log_scale[v[2]];
            least = sum < least ? sum : least;
        }
        return fmin(exp(-2 * least / 3), DBL_MAX);
    }
    double sup = 0;
    for (int f = 0; f < map->mesh.face_count; f++) {
        Face face = map->mesh.faces[f];
        sup = fmax(sup, face_area(map->mesh.points, face) / unsigned_share(map->sphere, face));
    }
    return sup / (4 * PI);
}
