#include "support/coefs.h"

#include "orbit/maxfilter.h"

#include <string.h>

static uint64_t fingerprint(Model model, int degree, uint64_t seed, Pool *pool) {
    Error err;
    Coef filter;
    CHECK(coef_init(&filter, model, degree, pool, &err));
    uint64_t hash = 0;
    for (int index = 0; index < maxfilter_count(model, degree); index++) {
        maxfilter_template(&filter, seed, index);
        CHECK_NEAR(coef_norm(&filter), 1, 1e-14);
        for (int i = 0; i < coef_size(&filter); i++) {
            uint64_t bits;
            memcpy(&bits, &filter.values[i], sizeof bits);
            hash = (hash ^ bits) * 1099511628211U + (hash >> 32);
        }
    }
    return hash;
}

// Tables made years apart must agree. If this fails, mend the code, not the numbers.
TEST(templates_keep_their_bits) {
    CHECK(maxfilter_count(MODEL_RADIAL, 6) == 99 && maxfilter_count(MODEL_COORD, 6) == 289);
    CHECK(fingerprint(MODEL_RADIAL, 6, 1, pool) == 0xe2e42a5b9229feb2U);
    CHECK(fingerprint(MODEL_COORD, 6, 1, pool) == 0x4f549f5f8a26c141U);
    CHECK(fingerprint(MODEL_RADIAL, 3, 2147483647, pool) == 0x12ebcb0897141ddaU);
}

// The largest change of any one filter.
static double filter_gap(const Coef *a, const Coef *b, Pool *pool) {
    Error err;
    int count = maxfilter_count(a->model, a->degree);
    double *values = POOL_NEW(pool, double, 2 * count), gap = 0;
    CHECK(values && maxfilter_evaluate(values, a, 1, &err) &&
          maxfilter_evaluate(values + count, b, 1, &err));
    for (int k = 0; k < count; k++) {
        CHECK(isfinite(values[k]) && isfinite(values[count + k]));
        gap = fmax(gap, fabs(values[k] - values[count + k]));
    }
    return gap;
}

TEST(filters_are_invariant_and_lipschitz_both_ways_even_at_symmetric_shapes) {
    Random random = {1};
    EACH_MODEL (model) {
        for (int trial = 0; trial < 6; trial++) {
            Coef a = random_coef(model, 3, 1, &random, pool);
            a = symmetrized(&a, (int[]){1, 3, 5}[trial % 3], pool);
            Coef b = randomly_rotated(&a, &random, pool);
            CHECK_NEAR(filter_gap(&a, &b, pool), 0, 1e-13 * coef_norm(&a));
            add_noise(&b, pow(10, -trial), &random, pool);
            OrbitMatch match;
            CHECK(orbit_match(&match, &a, &b, err));
            double ratio = filter_gap(&a, &b, pool) / match.distance;
            CHECK(ratio > 0.05 && ratio <= 1);
        }
    }
}

TEST(filters_tell_a_symmetric_shape_from_its_mirror_image) {
    Random random = {2};
    EACH_MODEL (model) {
        Coef shape = random_coef(model, 4, 0, &random, pool);
        shape = symmetrized(&shape, 3, pool);
        Coef mirrored = randomly_rotated(&shape, &random, pool);
        coef_mirror(&mirrored);
        CHECK(filter_gap(&shape, &mirrored, pool) > 1e-2 * coef_norm(&shape));
    }
}
