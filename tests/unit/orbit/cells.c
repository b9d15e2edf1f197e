// The parts that the proof rests on: the kernel, the bound and the cover.
#include "support/coefs.h"

#include "orbit/cells.h"

static double correlation(const Coef *a, const Coef *b, Mat3 sphere) {
    SCOPED_POOL(pool);
    Coef turned = rotated(b, sphere, MAT3_IDENTITY, pool);
    if (a->model == MODEL_COORD)
        coef_rotate_ambient(&turned, svd3_kabsch(coef_channel_products(a, &turned, 1, a->degree)));
    return 1 - pow(separation(a, &turned), 2) / 2;
}

typedef struct {
    OrbitShape a, b;
    Curvature curvature;
    Mat3 best;
    double maximum;
    Wigner wigner;
    Cells cells;
} Pair;

// By turns: rough, round, nearly axial, and with one of them inside out.
static void make_pair(Pair *pair, Model model, int degree, int kind, Random *random, Pool *pool) {
    Error err;
    OrbitSearch *search = orbit_search_new(model, degree, pool, &err);
    CHECK(search);
    for (int k = 0; k < 2; k++) {
        const Vec3 axes[] = {{0, 0, 0}, {1, 1, 1}, {1, 1, 2}, {1, 1, k ? -1 : 1}};
        Coef coef = ellipsoid(model, degree, axes[kind % 4], pool);
        add_noise(&coef, pow(10, -3 * random_uniform(random)), random, pool);
        CHECK(orbit_prepare(k ? &pair->b : &pair->a, search, &coef, pool, &err));
    }
    OrbitMatch match;
    CHECK(orbit_distance(&match, search, &pair->a.unit, &pair->b.unit, ORBIT_FIND, &err));
    pair->best = match.sphere;
    pair->maximum = match.correlation;
    pair->curvature = orbit_curvature(&pair->a, &pair->b);
    CHECK(wigner_init(&pair->wigner, degree, pool, &err));
    CHECK(cells_init(&pair->cells, &pair->wigner, pool, &err));
}

static void cover(Pair *pair) {
    Error err;
    CHECK(
        cells_cover(&pair->cells, &pair->a.unit, &pair->b.unit, &pair->curvature, -INFINITY, &err));
}

TEST(each_kernel_matches_plain_rotation) {
    Random random = {1};
    EACH_MODEL (model) {
        for (int trial = 0; trial < 8; trial++) {
            Pair pair;
            make_pair(&pair, model, 2 + trial, trial, &random, pool);
            Cells *cells = &pair.cells;
            for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
                cells->kernel = arc_kernel(isa);
                cover(&pair);
                CHECK(cells->arcs.count > 0 && cells->attained <= pair.maximum + cells->rounding);
                double highest = -INFINITY, highest_exact = -INFINITY;
                for (size_t i = 0; i < cells->arcs.count; i++) {
                    const Arc *arc = &cells->arcs.items[i];
                    Mat3 sphere = quaternion_matrix(cells_rotation(cells, arc, arc->top));
                    double exact = correlation(&pair.a.unit, &pair.b.unit, sphere);
                    CHECK(arc->value >= exact - cells->rounding);
                    CHECK(model == MODEL_COORD || arc->value <= exact + cells->rounding);
                    highest = fmax(highest, arc->value);
                    highest_exact = fmax(highest_exact, exact);
                }
                CHECK_NEAR(highest, highest_exact,
                           cells->problem.tolerance + 1e-4 * (trial % 4 == 3));
            }
        }
    }
}

TEST(the_correlation_falls_no_faster_than_the_bound) {
    Random random = {2};
    EACH_MODEL (model) {
        double closest = 0;
        for (int trial = 0; trial < trial_count(60); trial++) {
            SCOPED_POOL(shapes);
            Pair pair;
            make_pair(&pair, model, 2 + trial % 3, trial, &random, shapes);
            for (int k = 0; k < 30; k++) {
                double tilt = pow(10, -3 * random_uniform(&random));
                double twist = pow(10, -3 * random_uniform(&random)),
                       way = 7 * random_uniform(&random);
                Mat3 move = mat3_multiply(
                    mat3_from_rotation_vector((Vec3){0, 0, k % 2 ? twist : -twist}),
                    mat3_from_rotation_vector((Vec3){tilt * cos(way), tilt * sin(way), 0}));
                double fall = pair.maximum - correlation(&pair.a.unit, &pair.b.unit,
                                                         mat3_multiply(move, pair.best));
                closest =
                    fmax(closest, (fall - 1e-14) / orbit_max_drop(&pair.curvature, tilt, twist));
            }
        }
        CHECK_NEAR(closest, 0.75, 0.25); // it holds, and is nearly sharp
    }
}

static double angle_to_nearest_cell(const Cells *cells, Quaternion rotation) {
    double closeness = 0;
    for (size_t i = 0; i < cells->arcs.count; i++)
        for (int k = 0; k < cells->arcs.items[i].count; k++)
            closeness = fmax(
                closeness,
                quaternion_closeness(rotation, cells_rotation(cells, &cells->arcs.items[i], k)));
    return 2 * acos(fmin(closeness, 1));
}

// A constant correlation prunes nothing, so the cells must cover the whole group.
TEST(cells_cover_the_group_at_every_level) {
    Random random = {3};
    Pair pair;
    make_pair(&pair, MODEL_RADIAL, 2, 0, &random, pool);
    coef_multiply(&pair.a.unit, 0);
    cover(&pair);
    for (int level = 0; level < 2; level++) {
        double farthest = 0;
        for (int k = 0; k < (level ? 40 : 300); k++) {
            Quaternion rotation = quaternion_from_matrix(mat3_random_rotation(&random));
            farthest = fmax(farthest, angle_to_nearest_cell(&pair.cells, rotation));
        }
        CHECK_NEAR(farthest / hypot(pair.cells.tilt, pair.cells.twist), 0.75, 0.25);
        CHECK(cells_refine(&pair.cells, err));
    }
}

TEST(the_best_rotation_is_never_dropped) {
    Random random = {4};
    EACH_MODEL (model) {
        for (int trial = 0; trial < trial_count(24); trial++) {
            SCOPED_POOL(shapes);
            Pair pair;
            make_pair(&pair, model, 3 + trial % 3, trial, &random, shapes);
            cover(&pair);
            for (int level = 0; level < 10 && pair.cells.arcs.count < 300; level++) {
                CHECK(angle_to_nearest_cell(&pair.cells, quaternion_from_matrix(pair.best)) <=
                      hypot(pair.cells.tilt, pair.cells.twist));
                CHECK(cells_refine(&pair.cells, err));
            }
        }
    }
}
