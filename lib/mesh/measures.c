// The solid is a sum of signed cones, from one apex over the faces. Over a cone, the mean of a
// homogeneous polynomial of degree n is 3 / (3 + n) times its mean over the face.
#include "mesh/measures.h"

#include "mesh/hull.h"
#include "mesh/moments.h"

// Below this, the volume is that of rounding.
#define LEAST_SPHERICITY 1e-7

const MeasureKind MEASURE_KINDS[MEASURE_COUNT] = {
    {"volume", 3},    {"area", 2},    {"sphericity", 0}, {"solidity", 0},   {"axis1", 1},
    {"axis2", 1},     {"axis3", 1},   {"centroid_x", 1}, {"centroid_y", 1}, {"centroid_z", 1},
    {"convexity", 0}, {"offset1", 0}, {"offset2", 0},    {"offset3", 0},    {"skew1", 0},
    {"skew2", 0},     {"skew3", 0},   {"kurt11", 0},     {"kurt12", 0},     {"kurt13", 0},
    {"kurt22", 0},    {"kurt23", 0},  {"kurt33", 0},
};

typedef struct {
    Vec3 corners[3], sum; // from the apex
    double volume;
} Cone;

static inline Cone cone_of(const Mesh *mesh, int face, Vec3 apex) {
    Cone cone = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        cone.corners[k] = vec3_sub(mesh->points[mesh->faces[face].corner[k]], apex);
        cone.sum = vec3_add(cone.sum, cone.corners[k]);
    }
    cone.volume = vec3_dot(cone.corners[0], vec3_cross(cone.corners[1], cone.corners[2])) / 6;
    return cone;
}

typedef struct {
    double volume, area; // the volume has the sign of the winding
    Vec3 centroid, surface_centroid;
} Solid;

static Solid solid_of(const Mesh *mesh) {
    Vec3 apex = mesh->points[mesh->faces[0].corner[0]], by_volume = {0}, by_area = {0};
    Solid solid = {0};
    for (int f = 0; f < mesh->face_count; f++) {
        Cone cone = cone_of(mesh, f, apex);
        double area = face_area(mesh->points, mesh->faces[f]);
        solid.volume += cone.volume;
        solid.area += area;
        by_volume = vec3_add_scaled(by_volume, cone.volume / 4, cone.sum);
        by_area = vec3_add_scaled(by_area, area / 3, cone.sum);
    }
    solid.centroid = vec3_add_scaled(apex, 1 / solid.volume, by_volume);
    solid.surface_centroid = vec3_add_scaled(apex, 1 / solid.area, by_area);
    return solid;
}

static Mat3 solid_covariance(const Mesh *mesh, const Solid *solid) {
    Mat3 covariance = {0};
    for (int f = 0; f < mesh->face_count; f++) {
        Cone cone = cone_of(mesh, f, solid->centroid);
        double weight = cone.volume / (20 * solid->volume);
        mat3_add_outer(&covariance, weight, cone.sum, cone.sum);
        for (int k = 0; k < 3; k++)
            mat3_add_outer(&covariance, weight, cone.corners[k], cone.corners[k]);
    }
    return covariance;
}

// The six points (1 - 2 a, a, a) of a triangle that are exact to degree 4, two at a time.
typedef double Pair __attribute__((vector_size(2 * sizeof(double))));
static const Pair QUARTIC_A = {0.44594849091596488632, 0.09157621350977074346};
static const Pair QUARTIC_WEIGHTS = {0.22338158967801146570, 0.10995174365532186764};

static Moments solid_moments(const Mesh *mesh, const Solid *solid, const PrincipalAxes *axes) {
    Pair third[3][3] = {0}, fourth[3][3] = {0}; // the second only above its diagonal
    for (int f = 0; f < mesh->face_count; f++) {
        Cone cone = cone_of(mesh, f, solid->centroid);
        Vec3 sum = mat3_apply(axes->standardize, cone.sum);
        for (int k = 0; k < 3; k++) {
            Vec3 corner = mat3_apply(axes->standardize, cone.corners[k]);
            Pair weight = cone.volume * QUARTIC_WEIGHTS, y[3], squares[3];
            for (int i = 0; i < 3; i++) {
                y[i] = QUARTIC_A * vec3_at(sum, i) + (1 - 3 * QUARTIC_A) * vec3_at(corner, i);
                squares[i] = y[i] * y[i];
            }
            for (int j = 0; j < 3; j++) {
                Pair weighted = weight * squares[j];
                for (int i = 0; i < 3; i++)
                    third[i][j] += y[i] * weighted;
                for (int i = 0; i <= j; i++)
                    fourth[i][j] += squares[i] * weighted;
            }
        }
    }
    Moments moments;
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) {
            Pair even = i < k ? fourth[i][k] : fourth[k][i];
            moments.third.at[i][k] = (third[i][k][0] + third[i][k][1]) * 3 / (6 * solid->volume);
            moments.fourth.at[i][k] = (even[0] + even[1]) * 3 / (7 * solid->volume);
        }
    return moments;
}

static void measure_along_axes(Measures *measures, const Mesh *mesh, const Solid *solid) {
    PrincipalAxes axes = principal_axes(solid_covariance(mesh, solid));
    Moments moments = solid_moments(mesh, solid, &axes);
    Mat3 skewness = moments_skewness(&moments, &axes), kurtosis = moments_kurtosis(&moments, &axes);
    Vec3 shift = vec3_sub(solid->surface_centroid, solid->centroid);
    Vec3 offset = blend_sizes(&axes, mat3_apply(axes.standardize, shift));
    double *next_kurtosis = &measures->of[MEASURE_KURTOSIS];
    for (int i = 0; i < 3; i++) {
        // A solid ellipsoid's variance is a fifth of its squared half axis.
        measures->of[MEASURE_AXES + i] = 2 * sqrt(5) * axes.deviations[i];
        measures->of[MEASURE_CENTROID + i] = vec3_at(solid->centroid, i);
        measures->of[MEASURE_OFFSET + i] = vec3_at(offset, i);
        measures->of[MEASURE_SKEWNESS + i] = skewness.at[i][i];
        for (int k = i; k < 3; k++)
            *next_kurtosis++ = kurtosis.at[i][k];
    }
}

bool mesh_measure(Measures *measures, const Mesh *mesh, Error *err) {
    Solid solid = mesh->face_count > 0 ? solid_of(mesh) : (Solid){0};
    double volume = fabs(solid.volume),
           sphericity = cbrt(36 * PI) * pow(cbrt(volume), 2) / solid.area;
    if (!(sphericity > LEAST_SPHERICITY))
        return FAIL(err, "the surface encloses no volume");
    Hull hull;
    if (!hull_measure(&hull, mesh, solid.centroid, err))
        return false;
    measures->of[MEASURE_VOLUME] = volume;
    measures->of[MEASURE_AREA] = solid.area;
    measures->of[MEASURE_SPHERICITY] = sphericity;
    measures->of[MEASURE_SOLIDITY] = volume / hull.volume;
    measures->of[MEASURE_CONVEXITY] = hull.area / solid.area;
    measure_along_axes(measures, mesh, &solid);
    for (Measure m = 0; m < MEASURE_COUNT; m++)
        if (!isfinite(measures->of[m]))
            return FAIL(err, "its %s is beyond the range of numbers", MEASURE_KINDS[m].name);
    return true;
}

void measures_multiply(Measures *measures, double factor) {
    for (Measure m = 0; m < MEASURE_COUNT; m++)
        measures->of[m] *=
            measure_is_of_place(m) ? factor : pow(fabs(factor), MEASURE_KINDS[m].degree);
}
