#include "support/coefs.h"

#include "harm/basis.h"

static void check_against_synthesis(const Coef *coef, Mat3 sphere, Random *random, Pool *pool) {
    Error err;
    Mat3 ambient = mat3_random_rotation(random);
    Coef turned = rotated(coef, sphere, ambient, pool);
    CHECK_NEAR(coef_norm(&turned) / coef_norm(coef), 1, 2e-14);
    for (int k = 0; k < 3; k++) {
        Vec3 u = mat3_column(mat3_random_rotation(random), 0), image = mat3_apply(sphere, u);
        double before[3] = {0}, after[3] = {0};
        CHECK(basis_synthesize(coef, &u, 1, before, &err));
        CHECK(basis_synthesize(&turned, &image, 1, after, &err));
        Vec3 expected = {before[0], before[1], before[2]};
        if (coef->model == MODEL_COORD)
            expected = mat3_apply(ambient, expected);
        CHECK_NEAR(vec3_distance(expected, (Vec3){after[0], after[1], after[2]}), 0,
                   4e-15 * (coef->degree + 1) * coef_norm(coef));
    }
}

TEST(rotated_coefficients_expand_the_rotated_function) {
    Random random = {1};
    const int degrees[] = {0, 1, 2, 7, 30, 128};
    EACH_MODEL (model) {
        for (int k = model == MODEL_COORD; k < 6; k++) {
            Coef coef = random_coef(model, degrees[k], 0, &random, pool);
            check_against_synthesis(&coef, mat3_random_rotation(&random), &random, pool);
        }
    }
}

TEST(the_poles_of_the_euler_angles_lose_nothing) {
    Random random = {2};
    Coef coef = random_coef(MODEL_RADIAL, 9, 0, &random, pool);
    const Vec3 turns[] = {{0, 0, 0},  {0, 0, 1},        {1e-9, 0, 2}, {PI, 0, 0},
                          {0, PI, 0}, {PI, 1e-9, 1e-8}, {0, 0, PI},   {1e-200, 0, 0}};
    for (int k = 0; k < 8; k++)
        check_against_synthesis(&coef, mat3_from_rotation_vector(turns[k]), &random, pool);
}

TEST(rates_are_the_derivatives_of_rotations) {
    Random random = {3};
    Coef coef = random_coef(MODEL_COORD, 5, 0, &random, pool), rates[3];
    Wigner wigner;
    CHECK(wigner_init(&wigner, 5, pool, err));
    for (int k = 0; k < 3; k++)
        CHECK(coef_init(&rates[k], MODEL_COORD, 5, pool, err));
    wigner_rates(&wigner, TURN_BOTH, &coef, rates);
    for (int k = 0; k < 3; k++) {
        Mat3 turn = mat3_from_rotation_vector(vec3_scale(mat3_column(MAT3_IDENTITY, k), 1e-5));
        Coef ahead = rotated(&coef, turn, turn, pool);
        Coef behind = rotated(&coef, mat3_transpose(turn), mat3_transpose(turn), pool);
        for (int i = 0; i < coef_size(&coef); i++)
            CHECK_NEAR(rates[k].values[i], (ahead.values[i] - behind.values[i]) / 2e-5, 1e-7);
    }
}
