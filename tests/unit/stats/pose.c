#include "stats/pose.h"
#include "harm/rotation.h"

#include "support/check.h"

static void make_canonical(Coef *shape, Error *err) {
    Pose pose;
    CHECK(pose_canonical(&pose, shape, err));
    CHECK(coef_rotate(shape, pose.sphere, pose.ambient, err));
}

// Random coefficients have either handedness, and at the lowest degrees no axes.
TEST(all_poses_end_at_the_same_coefficients) {
    Random random = {DEFAULT_SEED};
    for (int trial = 0; trial < 60; trial++) {
        Coef shape, turned;
        CHECK(coef_init(&shape, trial % 2 ? MODEL_COORD : MODEL_RADIAL, 1 + trial % 5, pool, err));
        for (int k = 0; k < coef_size(&shape); k++)
            shape.values[k] = k % harmonic_count(shape.degree) ? random_normal(&random) : 0;
        CHECK(coef_copy(&turned, &shape, shape.degree, pool, err));
        Mat3 sphere = mat3_random_rotation(&random), ambient = mat3_random_rotation(&random);
        CHECK(coef_rotate(&turned, sphere, ambient, err));
        make_canonical(&shape, err);
        make_canonical(&turned, err);
        for (int k = 0; k < coef_size(&shape); k++)
            CHECK_NEAR(turned.values[k], shape.values[k], 1e-10);
    }
}
