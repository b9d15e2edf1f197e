// Seeded coefficients for the tests of forms and invariants.
#pragma once

#include "harm/rotation.h"
#include "support/check.h"

// Gaussian, with bands of about the same norm.
static inline Coef random_coef(Model model, int degree, Random *random, Pool *pool, Error *err) {
    Coef coef;
    CHECK(coef_init(&coef, model, degree, pool, err));
    for (int channel = 0; channel < model->channels; channel++)
        for (int l = model == MODEL_COORD; l <= degree; l++)
            for (int k = 0; k <= 2 * l; k++)
                coef_band(&coef, channel, l)[k] = random_normal(random) / sqrt(2 * l + 1);
    return coef;
}

static inline Coef copy_of(const Coef *coef, int degree, Pool *pool, Error *err) {
    Coef copy;
    CHECK(coef_copy(&copy, coef, degree, pool, err));
    return copy;
}

static inline Coef in_random_pose(const Coef *coef, Random *random, Pool *pool, Error *err) {
    Coef copy = copy_of(coef, coef->degree, pool, err);
    Mat3 sphere = mat3_random_rotation(random);
    CHECK(coef_rotate(&copy, sphere, mat3_random_rotation(random), err));
    return copy;
}
