#include "harm/legendre.h"

#include "harm/basis.h"
#include "harm/gram.h"
#include "linalg/mat3.h"
#include "support/check.h"

enum { DEGREE = 17, SIZE = (DEGREE + 1) * (DEGREE + 1), POINTS = 300 };

static void scatter(Vec3 *sphere, PointBlock *block, Random *random) {
    for (int i = 0; i < POINTS; i++)
        sphere[i] = i == 0 ? (Vec3){0, 0, 1} : mat3_column(mat3_random_rotation(random), 0);
    CHECK(point_block_load(block, sphere, POINTS) == POINTS);
    for (int channel = 0; channel < BLOCK_CHANNELS; channel++)
        for (int i = 0; i < BLOCK_POINTS; i++)
            block->values[channel][i] = i < POINTS ? random_uniform(random) / POINTS : 0;
}

TEST(analysis_matches_the_plain_basis) {
    Random random = {1};
    Vec3 sphere[POINTS];
    PointBlock block;
    Recurrence recurrence;
    scatter(sphere, &block, &random);
    CHECK(recurrence_init(&recurrence, DEGREE, pool, err));
    double y[SIZE], expected[BLOCK_CHANNELS * SIZE] = {0};
    for (int i = 0; i < POINTS; i++) {
        basis_evaluate(DEGREE, sphere[i], y);
        for (int k = 0; k < BLOCK_CHANNELS * SIZE; k++)
            expected[k] += block.values[k / SIZE][i] * y[k % SIZE];
    }
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        for (int channels = 1; channels <= BLOCK_CHANNELS; channels *= BLOCK_CHANNELS) {
            double sums[BLOCK_CHANNELS * SIZE] = {0};
            legendre_kernel(isa).analyze(&recurrence, &block, channels, sums);
            for (int k = 0; k < channels * SIZE; k++)
                CHECK_NEAR(sums[k], expected[k], 1e-14);
        }
    }
}

TEST(synthesis_matches_the_plain_basis) {
    Random random = {2};
    Vec3 sphere[POINTS];
    PointBlock block;
    Recurrence recurrence;
    Coef coef;
    scatter(sphere, &block, &random);
    CHECK(recurrence_init(&recurrence, DEGREE, pool, err) &&
          coef_init(&coef, MODEL_COORD, DEGREE, pool, err));
    for (int k = 0; k < 3 * SIZE; k++)
        coef.values[k] = random_normal(&random);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        legendre_kernel(isa).synthesize(&recurrence, &coef, &block);
        for (int i = 0; i < POINTS; i++) {
            double y[SIZE], expected[3] = {0};
            basis_evaluate(DEGREE, sphere[i], y);
            for (int k = 0; k < 3 * SIZE; k++)
                expected[k / SIZE] += coef.values[k] * y[k % SIZE];
            for (int channel = 0; channel < 3; channel++)
                CHECK_NEAR(block.values[channel][i], expected[channel], 1e-11);
        }
    }
}

TEST(the_gram_operator_matches_the_sum_over_samples) {
    Random random = {3};
    Vec3 sphere[POINTS];
    PointBlock block;
    scatter(sphere, &block, &random);
    double x[SIZE], expected[SIZE] = {0}, y[4 * SIZE], moments[4 * SIZE] = {0};
    for (int k = 0; k < SIZE; k++)
        x[k] = random_normal(&random);
    for (int i = 0; i < POINTS; i++) {
        basis_evaluate(2 * DEGREE, sphere[i], y);
        double value = 0;
        for (int k = 0; k < harmonic_count(2 * DEGREE); k++) {
            moments[k] += block.values[0][i] * y[k];
            value += k < SIZE ? x[k] * y[k] : 0;
        }
        for (int k = 0; k < SIZE; k++)
            expected[k] += block.values[0][i] * value * y[k];
    }
    Gram gram;
    CHECK(gram_init(&gram, DEGREE, moments, pool, err));
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        double product[SIZE] = {0};
        gram_apply(isa, &gram, x, product);
        for (int k = 0; k < SIZE; k++)
            CHECK_NEAR(product[k], expected[k], 1e-12);
    }
}
