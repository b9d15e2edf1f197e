#include "harm/quadrature.h"

#include "base/limits.h"
#include "harm/thinning.h"

// Parts of a face are no longer on the sphere than this over the degree: half a wave of the basis.
#define PART_LENGTH 3.2
// Likewise for a face that has one sample.
#define POINT_LENGTH 1.2
// A face with less of the sphere than this is left out. A crowded tail has thousands of them.
#define NEGLIGIBLE_SHARE 1e-11

static bool normalize_weights(Samples *samples, Error *err) {
    double total = 0;
    for (int i = 0; i < samples->count; i++)
        total += samples->weights[i];
    if (!(fabs(total - 1) < 1e-3))
        return FAIL_AS(
            err, ERROR_COARSE_MESH,
            "the map's faces cover the sphere %.3g times, not once: it is reversed, or too coarse",
            round(total * 1e3) / 1e3);
    for (int i = 0; i < samples->count; i++)
        samples->weights[i] /= total;
    return true;
}

static bool vertex_samples(Samples *samples, const SphereMap *map, Pool *pool, Error *err) {
    const Mesh *mesh = &map->mesh;
    *samples = (Samples){mesh->vertex_count, map->sphere, mesh->points,
                         POOL_NEW(pool, double, mesh->vertex_count),
                         POOL_NEW(pool, FacePoint, mesh->vertex_count)};
    if (!samples->weights || !samples->places)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        double third = map_face_share(map->sphere, mesh->faces[f]) / 3;
        for (int k = 0; k < 3; k++) {
            int vertex = mesh->faces[f].corner[k];
            samples->weights[vertex] += third;
            samples->places[vertex] = (FacePoint){.face = f};
            samples->places[vertex].weight[k] = 1;
        }
    }
    return normalize_weights(samples, err);
}

// Into how many pieces each side of the face is cut, or 0 if its centre alone will do.
static int count_cuts(const SphereMap *map, Face face, Density density) {
    double longest = 0;
    for (int k = 2, next = 0; next < 3; k = next++) {
        Vec3 side = vec3_sub(map->sphere[face.corner[k]], map->sphere[face.corner[next]]);
        longest = vec3_dot(side, side) > longest ? vec3_dot(side, side) : longest;
    }
    longest = sqrt(longest);
    return longest < density.small_face ? 0
                                        : 1 + (int)(longest * density.degree * (1 / PART_LENGTH));
}

static inline void add_sample(Samples *samples, const SphereMap *map, FacePoint place,
                              double weight) {
    int index = samples->count++;
    samples->sphere[index] = vec3_unit(face_point_at(&map->mesh, map->sphere, place));
    samples->weights[index] = weight;
    samples->places[index] = place;
    samples->points[index] = face_point_at(&map->mesh, map->mesh.points, place);
}

// The points (2/3, 1/6, 1/6) of a triangle are exact for quadratics.
static inline void add_triangle(Samples *samples, const SphereMap *map, const FacePoint corners[3],
                                double share) {
    for (int k = 0; k < 3 && fabs(share) > NEGLIGIBLE_SHARE; k++) {
        FacePoint place = corners[k];
        for (int i = 0; i < 3; i++)
            place.weight[i] =
                place.weight[i] / 2 +
                (corners[0].weight[i] + corners[1].weight[i] + corners[2].weight[i]) * (1. / 6);
        add_sample(samples, map, place, share * (1. / 3));
    }
}

// The part with a corner at (i, j) / cuts, pointing up (way = 1) or down (-1).
static void add_part(Samples *samples, const SphereMap *map, int face, int cuts, int i, int j,
                     int way) {
    FacePoint corners[3];
    Vec3 images[3];
    for (int k = 0; k < 3; k++) {
        double b = (double)(k == 1 ? i + way : i) / cuts, c = (double)(k == 2 ? j + way : j) / cuts;
        corners[k] = (FacePoint){face, {1 - b - c, b, c}};
        images[k] = vec3_unit(face_point_at(&map->mesh, map->sphere, corners[k]));
    }
    add_triangle(samples, map, corners, map_face_share(images, (Face){{0, 1, 2}}));
}

static void add_face(Samples *samples, const SphereMap *map, int face, int cuts) {
    if (cuts == 1) {
        const FacePoint whole[3] = {{face, {1, 0, 0}}, {face, {0, 1, 0}}, {face, {0, 0, 1}}};
        add_triangle(samples, map, whole, map_face_share(map->sphere, map->mesh.faces[face]));
        return;
    }
    for (int i = 0; i < cuts; i++) {
        for (int j = 0; i + j < cuts; j++) {
            add_part(samples, map, face, cuts, i, j, 1);
            if (i + j + 1 < cuts)
                add_part(samples, map, face, cuts, i + 1, j + 1, -1);
        }
    }
}

// One sample at most for each face that is not cut.
static bool add_small_faces(Samples *samples, const SphereMap *map, const int *cuts, double length,
                            Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    double *shares = POOL_RAW(scratch, double, mesh->face_count);
    FacePoint *places = POOL_RAW(scratch, FacePoint, mesh->face_count);
    if (!shares || !places)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        shares[f] = cuts[f] == 0 ? map_face_share(map->sphere, mesh->faces[f]) : 0;
        places[f] = (FacePoint){f, {1. / 3, 1. / 3, 1. / 3}};
    }
    // The share of an equilateral face a third as long. More would leave the Gram matrix uneven.
    if (!thin_face_weights(mesh, shares, places, sqrt(3) / 36 * length * length / (4 * PI), err))
        return false;
    for (int f = 0; f < mesh->face_count; f++)
        if (fabs(shares[f]) > NEGLIGIBLE_SHARE)
            add_sample(samples, map, places[f], shares[f]);
    return true;
}

bool face_samples(Samples *samples, const SphereMap *map, Density density, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    int *cuts = POOL_RAW(scratch, int, mesh->face_count);
    size_t most = 0;
    density.degree = density.degree > 6 ? density.degree : 6;
    density.small_face = fmin(density.small_face, POINT_LENGTH / density.degree);
    for (int f = 0; cuts && f < mesh->face_count; f++) {
        cuts[f] = count_cuts(map, mesh->faces[f], density);
        most += cuts[f] == 0 ? 1 : 3 * (size_t)(cuts[f] * cuts[f]);
    }
    if (most > MAX_ROWS)
        return FAIL_AS(err, ERROR_DEGREE_TOO_HIGH, "L = %d would take over %d samples of this map",
                       density.degree, MAX_ROWS);
    *samples = (Samples){0, POOL_RAW(pool, Vec3, most), POOL_RAW(pool, Vec3, most),
                         POOL_RAW(pool, double, most), POOL_RAW(pool, FacePoint, most)};
    if (!cuts || !samples->sphere || !samples->points || !samples->weights || !samples->places)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++)
        if (cuts[f] > 0)
            add_face(samples, map, f, cuts[f]);
    return (density.small_face <= 0 ||
            add_small_faces(samples, map, cuts, density.small_face, err)) &&
           normalize_weights(samples, err);
}

bool quadrature_samples(Samples *samples, const SphereMap *map, Quadrature rule, int degree,
                        Pool *pool, Error *err) {
    return rule == QUADRATURE_VERTEX ? vertex_samples(samples, map, pool, err)
                                     : face_samples(samples, map, (Density){degree, 0}, pool, err);
}
