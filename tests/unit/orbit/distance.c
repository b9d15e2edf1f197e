#include "support/coefs.h"

#include "orbit/bound.h"

#include <string.h>

static OrbitMatch solve(const Coef *a, const Coef *b, OrbitEffort effort, Pool *pool) {
    Error err;
    OrbitMatch match;
    OrbitSearch *search = orbit_search_new(a->model, a->degree, pool, &err);
    CHECK(search && orbit_distance(&match, search, a, b, effort, &err));
    Coef aligned = rotated(b, match.sphere, match.ambient, pool);
    CHECK_NEAR(separation(a, &aligned), match.distance, 1e-13 * (coef_norm(a) + coef_norm(b)));
    CHECK(match.lower >= 0 && match.lower <= match.distance);
    return match;
}

static double multistart(const Coef *a, const Coef *b, int starts, Random *random, Pool *pool) {
    Error err;
    OrbitSearch *search = orbit_search_new(a->model, a->degree, pool, &err);
    CHECK(search);
    double least = INFINITY;
    for (int k = 0; k < starts; k++)
        least = fmin(least, orbit_polish(search, a, b, mat3_random_rotation(random)).distance);
    return least;
}

// Neither effort is beaten, both bounds hold, and the certificate is tight.
static void check_minimal(const Coef *a, const Coef *b, int starts, Random *random) {
    SCOPED_POOL(pool);
    OrbitMatch found = solve(a, b, ORBIT_FIND, pool), certified = solve(a, b, ORBIT_CERTIFY, pool);
    double rival = multistart(a, b, starts, random, pool),
           norm = fmax(shape_norm(a), shape_norm(b));
    CHECK_NEAR(fmax(found.distance - rival, 0), 0, 1e-11 * norm);
    CHECK_NEAR(certified.distance, found.distance, 1e-11 * norm);
    CHECK(found.lower <= rival && certified.lower <= rival);
    CHECK_NEAR(certified.lower, certified.distance,
               ORBIT_CERTIFIED_GAP * fmin(shape_norm(a), shape_norm(b)) + 1e-7 * norm);
}

TEST(multistart_never_wins_on_rough_pairs) {
    Random random = {1};
    int trials = trial_count(11);
    EACH_MODEL (model) {
        for (int trial = 0; trial < trials; trial++) {
            SCOPED_POOL(shapes);
            int degree = 2 + trial % 11;
            Coef a = random_coef(model, degree, trial % 2 * 0.5, &random, shapes);
            Coef b = random_coef(model, degree, trial % 2 * 0.5, &random, shapes);
            check_minimal(&a, &b, (trials > 11 ? 12 * degree : 4) * degree, &random);
        }
    }
}

// Spheres, spheroids, ellipsoids, surfaces of revolution and shapes with a threefold axis.
static Coef symmetric_shape(Model model, int kind, Random *random, Pool *pool) {
    const Vec3 axes[] = {{1, 1, 1}, {1, 1, 1.6}, {1.2, 1.2, 0.7}, {1, 1.3, 1.7}, {1, 1, 1.001}};
    Coef shape = ellipsoid(model, 4, axes[kind % 5], pool);
    if (kind < 5)
        return shape;
    add_noise(&shape, 0.3, random, pool);
    return symmetrized(&shape, kind == 5 ? 6 : 3, pool);
}

TEST(symmetric_and_nearly_symmetric_pairs_are_solved) {
    Random random = {2};
    const double noises[] = {0, 1e-2, 1e-4, 1e-6};
    EACH_MODEL (model) {
        for (int trial = 0; trial < trial_count(49); trial++) {
            SCOPED_POOL(shapes);
            Coef pair[2];
            for (int k = 0; k < 2; k++) {
                pair[k] = symmetric_shape(model, (k ? trial / 7 : trial) % 7, &random, shapes);
                add_noise(&pair[k], noises[trial % 4], &random, shapes);
                pair[k] = randomly_rotated(&pair[k], &random, shapes);
            }
            check_minimal(&pair[0], &pair[1], 20, &random);
        }
    }
}

static void check_copy(const Coef *shape, Random *random, Pool *pool) {
    Coef a = randomly_rotated(shape, random, pool), b = randomly_rotated(shape, random, pool);
    CHECK_NEAR(solve(&a, &b, ORBIT_FIND, pool).distance, 0, 1e-13 * coef_norm(shape));
}

TEST(rotated_copies_are_at_rounding) {
    Random random = {3};
    EACH_MODEL (model) {
        for (int trial = 0; trial < trial_count(84); trial++) {
            SCOPED_POOL(shapes);
            Coef rough = random_coef(model, 1 + trial % 12, trial % 5 * 0.5, &random, shapes);
            check_copy(&rough, &random, shapes);
            Coef symmetric = symmetric_shape(model, trial % 7, &random, shapes);
            add_noise(&symmetric, trial % 12 ? pow(10, -(trial % 12)) : 0, &random, shapes);
            check_copy(&symmetric, &random, shapes);
        }
    }
}

TEST(high_degrees_find_a_planted_rotation) {
    Random random = {4};
    EACH_MODEL (model) {
        Coef a = random_coef(model, 30, 1, &random, pool);
        check_copy(&a, &random, pool);
        Coef b = randomly_rotated(&a, &random, pool);
        add_noise(&b, 0.5 * shape_norm(&a), &random, pool);
        OrbitMatch match = solve(&a, &b, ORBIT_CERTIFY, pool);
        CHECK(match.distance <= 0.5 * shape_norm(&a));
        CHECK_NEAR(match.lower, match.distance, ORBIT_CERTIFIED_GAP * shape_norm(&a));
    }
}

TEST(it_is_a_metric) {
    Random random = {5};
    EACH_MODEL (model) {
        for (int trial = 0; trial < 20; trial++) {
            Coef a = random_coef(model, 2 + trial % 4, 1, &random, pool);
            Coef b = randomly_rotated(&a, &random, pool);
            add_noise(&b, 1, &random, pool);
            Coef c = randomly_rotated(&b, &random, pool);
            add_noise(&c, pow(10, 1 - trial % 5), &random, pool);
            double ab = solve(&a, &b, ORBIT_FIND, pool).distance;
            CHECK(solve(&b, &a, ORBIT_FIND, pool).distance == ab);
            double bc = solve(&b, &c, ORBIT_FIND, pool).distance;
            CHECK(fabs(solve(&a, &c, ORBIT_FIND, pool).distance - ab) <= bc + 1e-13);
        }
    }
}

static Vec3 signed_singular_values(const Coef *coef) {
    Mat3 m;
    for (int i = 0; i < 9; i++)
        m.at[i / 3][i % 3] = coef_band(coef, i / 3, 1)[i % 3];
    Svd3 svd = svd3_signed(m);
    return (Vec3){svd.values[0], svd.values[1], svd.values[2]};
}

// Example 7.1, and Proposition 7.2 with determinants of either sign.
TEST(band_one_has_its_closed_forms) {
    Random random = {6};
    for (int trial = 0; trial < 40; trial++) {
        Coef a = random_coef(MODEL_RADIAL, 1, 0, &random, pool);
        Coef b = random_coef(MODEL_RADIAL, 1, 0, &random, pool);
        b.values[0] = a.values[0];
        CHECK_NEAR(solve(&a, &b, ORBIT_FIND, pool).distance, fabs(shape_norm(&a) - shape_norm(&b)),
                   1e-14);
        a = random_coef(MODEL_COORD, 1, 0, &random, pool);
        b = random_coef(MODEL_COORD, 1, 0, &random, pool);
        CHECK_NEAR(solve(&a, &b, ORBIT_FIND, pool).distance,
                   vec3_distance(signed_singular_values(&a), signed_singular_values(&b)), 1e-13);
    }
}

TEST(size_changes_nothing_but_the_unit) {
    Random random = {7};
    EACH_MODEL (model) {
        Coef a = random_coef(model, 3, 1, &random, pool),
             b = random_coef(model, 3, 1, &random, pool);
        double distance = solve(&a, &b, ORBIT_FIND, pool).distance, size = 1;
        const double factors[] = {1e-200, 1e200, 1e200};
        for (int k = 0; k < 3; k++) {
            coef_multiply(&a, factors[k]);
            coef_multiply(&b, factors[k]);
            size *= factors[k];
            OrbitMatch match;
            CHECK(orbit_match(&match, &a, &b, err));
            CHECK_NEAR(match.distance / size, distance, 1e-13);
        }
    }
}

TEST(a_point_is_as_far_as_the_norm) {
    Random random = {8};
    EACH_MODEL (model) {
        for (int degree = 0; degree < 3; degree++) {
            Coef a = random_coef(model, degree, 0, &random, pool), zero;
            CHECK(coef_init(&zero, model, degree, pool, err));
            CHECK_NEAR(solve(&a, &zero, ORBIT_CERTIFY, pool).lower, coef_norm(&a), 1e-12);
            CHECK(solve(&zero, &zero, ORBIT_FIND, pool).distance == 0);
            CHECK(solve(&a, &a, ORBIT_FIND, pool).distance == 0);
        }
    }
}

TEST(a_ceiling_hides_only_what_is_above_it) {
    Random random = {9};
    EACH_MODEL (model) {
        OrbitSearch *search = orbit_search_new(model, 4, pool, err);
        for (int trial = 0; trial < 20; trial++) {
            OrbitShape shapes[2];
            for (int k = 0; k < 2; k++) {
                Coef coef = random_coef(model, 4, 1, &random, pool);
                CHECK(orbit_prepare(&shapes[k], search, &coef, pool, err));
            }
            OrbitMatch open, capped;
            CHECK(orbit_compare(&open, search, shapes, shapes + 1, ORBIT_FIND, INFINITY, err));
            CHECK(orbit_spectral_bound(shapes, shapes + 1) <= open.distance);
            CHECK(orbit_compare(&capped, search, shapes, shapes + 1, ORBIT_FIND,
                                open.distance * (1 + 1e-12), err));
            CHECK_NEAR(capped.distance, open.distance, 1e-13);
            CHECK(orbit_compare(&capped, search, shapes, shapes + 1, ORBIT_FIND,
                                open.distance * 0.99, err));
            CHECK(isinf(capped.distance));
        }
    }
}
