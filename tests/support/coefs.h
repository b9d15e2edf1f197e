// Seeded shapes for the tests of rotations and distances.
#pragma once

#include "orbit/distance.h"
#include "support/check.h"

// Normal coefficients that fall off as l^-decay: 0 is as rough as can be.
static inline Coef random_coef(Model model, int degree, double decay, Random *random, Pool *pool) {
    Coef coef;
    Error err;
    CHECK(coef_init(&coef, model, degree, pool, &err));
    for (int channel = 0; channel < model->channels; channel++)
        for (int l = model == MODEL_COORD; l <= degree; l++)
            for (int i = 0; i <= 2 * l; i++)
                coef_band(&coef, channel, l)[i] = random_normal(random) * pow(l + !l, -decay);
    return coef;
}

// The rotation about turn by its length.
static inline Mat3 mat3_from_rotation_vector(Vec3 turn) {
    double angle = vec3_norm(turn);
    return mat3_from_quaternion(cos(angle / 2),
                                vec3_scale(turn, angle > 0 ? sin(angle / 2) / angle : 0.5));
}

static inline Coef rotated(const Coef *coef, Mat3 sphere, Mat3 ambient, Pool *pool) {
    Coef copy;
    Error err;
    CHECK(coef_copy(&copy, coef, coef->degree, pool, &err));
    CHECK(coef_rotate(&copy, sphere, ambient, &err));
    return copy;
}

static inline Coef randomly_rotated(const Coef *coef, Random *random, Pool *pool) {
    Mat3 sphere = mat3_random_rotation(random);
    return rotated(coef, sphere, mat3_random_rotation(random), pool);
}

static inline double separation(const Coef *a, const Coef *b) {
    double square = 0;
    for (int i = 0; i < coef_size(a); i++)
        square += pow(a->values[i] - b->values[i], 2);
    return sqrt(square);
}

static inline double shape_norm(const Coef *coef) {
    return coef_band_norm(coef, 1, coef->degree);
}

static inline void add_noise(Coef *coef, double size, Random *random, Pool *pool) {
    Coef noise = random_coef(coef->model, coef->degree, 1, random, pool);
    for (int i = 0; i < coef_size(coef); i++)
        coef->values[i] += size / coef_norm(&noise) * noise.values[i];
}

// Its average over turns about z, of the sphere and space together: a surface of revolution if
// `order` exceeds L + 1.
static inline Coef symmetrized(const Coef *coef, int order, Pool *pool) {
    Coef mean = rotated(coef, MAT3_IDENTITY, MAT3_IDENTITY, pool);
    for (int k = 1; k < order; k++) {
        Mat3 turn = mat3_from_rotation_vector((Vec3){0, 0, 2 * PI * k / order});
        Coef turned = rotated(coef, turn, turn, pool);
        for (int i = 0; i < coef_size(coef); i++)
            mean.values[i] += turned.values[i];
    }
    coef_multiply(&mean, 1.0 / order);
    return mean;
}

// The leading terms of an ellipsoid with these semi-axes.
static inline Coef ellipsoid(Model model, int degree, Vec3 axes, Pool *pool) {
    Coef coef;
    Error err;
    CHECK(coef_init(&coef, model, degree, pool, &err));
    for (int k = 0; model == MODEL_COORD && k < 3; k++)
        coef_band(&coef, k, 1)[(k + 2) % 3] = vec3_at(axes, k) / sqrt(3);
    if (model == MODEL_RADIAL) {
        coef.values[0] = (axes.x + axes.y + axes.z) / 3;
        coef.values[harmonic_index(2, 0)] = (2 * axes.z - axes.x - axes.y) / sqrt(45);
        coef.values[harmonic_index(2, 2)] = (axes.x - axes.y) / sqrt(15);
    }
    return coef;
}
