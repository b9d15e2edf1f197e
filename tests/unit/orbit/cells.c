// The parts that the proof rests on: the kernel, the bound and the cover.
#include "support/coefs.h"

#include "orbit/cells.h"
#include "orbit/joint.h"

static double correlation(const Coef *a, const Coef *b, Mat3 sphere) {
    SCOPED_POOL(pool);
    Coef turned = rotated(b, sphere, MAT3_IDENTITY, pool);
    if (a->model->is_vector)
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

// By turns: rough, round, nearly axial, and with one of them inside out. Every third has a signal.
static void make_pair(Pair *pair, Model shape, int degree, int kind, Random *random, Pool *pool) {
    Error err;
    Model model = kind % 3 == 2 ? joint_model(shape) : shape;
    OrbitSearch *search = orbit_search_new(model, degree, pool, &err);
    CHECK(search);
    for (int k = 0; k < 2; k++) {
        const Vec3 axes[] = {{0, 0, 0}, {1, 1, 1}, {1, 1, 2}, {1, 1, k ? -1 : 1}};
        Coef coef = ellipsoid(shape, degree, axes[kind % 4], pool), bare = coef;
        Coef signal = random_coef(MODEL_RADIAL, degree, 1, random, pool);
        CHECK(model == shape || joint_init(&coef, &bare, &signal, 0.1, pool, &err));
        add_noise(&coef, pow(10, -3 * random_uniform(random)), random, pool);
        CHECK(orbit_prepare(k ? &pair->b : &pair->a, search, &coef, pool, &err));
    }
    OrbitMatch match;
    CHECK(orbit_distance(&match, search, &pair->a.unit, &pair->b.unit, ORBIT_FIND, &err));
    pair->best = match.sphere;
    pair->maximum = match.correlation;
    pair->curvature = orbit_curvature(&pair->a, &pair->b);
    CHECK(wigner_init(&pair->wigner, degree, pool, &err));
    CHECK(cells_init(&pair->cells, model, &pair->wigner, pool, &err));
}

static void cover(Pair *pair) {
    Error err;
    CHECK(cells_cover(&pair->cells, &pair->a, &pair->b, &pair->b.unit, &pair->curvature, -INFINITY,
                      &err));
}

// Samples the first arcs again, and compares each sample with a plain rotation.
static void check_values(Pair *pair, bool inside_out) {
    Cells *cells = &pair->cells;
    CHECK(cells->arcs.count > 0 && cells->attained <= pair->maximum + cells->rounding);
    int lanes = cells->kernel.lanes;
    ArcBatch batch = {.sample_count = 4, .values = cells->values};
    for (int lane = 0; lane < lanes; lane++) {
        const Arc *arc = &cells->arcs.items[lane % cells->arcs.count];
        batch.alpha[lane] = arc->top;
        batch.beta[lane] = arc->beta;
        batch.gamma[lane] = arc->gamma;
    }
    arc_problem_allow_samples(&cells->problem, batch.sample_count);
    cells->problem.least = -1;
    cells->kernel.evaluate(&cells->problem, &batch);

    double error = cells->slack + cells->rounding, highest = -INFINITY, highest_exact = -INFINITY;
    for (int i = 0; i < batch.sample_count * lanes; i++) {
        int sample = i / lanes;
        const Arc *arc = &cells->arcs.items[i % lanes % cells->arcs.count];
        Quaternion rotation = cells_rotation(arc, arc->top + (sample - 1.5) * cells->step);
        double exact = correlation(&pair->a.unit, &pair->b.unit, quaternion_matrix(rotation));
        CHECK(batch.values[i] >= exact - error);
        CHECK(pair->a.unit.model->is_vector || batch.values[i] <= exact + error);
        highest = fmax(highest, batch.values[i]);
        highest_exact = fmax(highest_exact, exact);
    }
    CHECK_NEAR(highest, highest_exact, cells->problem.tolerance + error + (inside_out ? 1e-4 : 0));
}

// The first levels take floats and few bands, and the last take doubles and all.
TEST(each_kernel_matches_plain_rotation) {
    Random random = {1};
    EACH_MODEL (model) {
        for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
            int truncated = 0, rounded = 0, exact = 0;
            for (int trial = 0; trial < 8; trial++) {
                Pair pair;
                make_pair(&pair, model, 2 + trial, trial, &random, pool);
                Cells *cells = &pair.cells;
                cells->isa = isa;
                cover(&pair);
                for (int level = 0; level < 10 && (!level || cells->arcs.count < 500); level++) {
                    check_values(&pair, trial % 4 == 3);
                    bool all_bands = cells->problem.last_band == cells->problem.degree;
                    truncated += !all_bands;
                    rounded += all_bands && cells->slack > 0;
                    exact += cells->slack == 0;
                    CHECK(cells_refine(cells, err));
                }
            }
            CHECK(truncated > 0 && rounded > 0 && exact > 0);
        }
    }
}

TEST(the_axial_correlation_is_the_best_of_four_half_turns) {
    Random random = {5};
    EACH_MODEL (model) {
        for (int trial = 0; trial < 12; trial++) {
            Pair pair;
            make_pair(&pair, model, 2 + trial % 4, 0, &random, pool);
            double best = 1 - pow(separation(&pair.a.unit, &pair.b.unit), 2) / 2;
            for (int k = 0; k < 3; k++) {
                Mat3 turn = mat3_from_quaternion(0, mat3_column(MAT3_IDENTITY, k));
                Coef turned = rotated(&pair.b.unit, turn, turn, pool);
                best = fmax(best, 1 - pow(separation(&pair.a.unit, &turned), 2) / 2);
            }
            CHECK_NEAR(orbit_shape_axial_correlation(&pair.a, &pair.b), best, 1e-14);
        }
    }
}

// How much of a bound the k-th random move takes up.
typedef double BoundShare(const Pair *pair, int k, Random *random);

static void check_bound(BoundShare *share, int moves, Random random) {
    EACH_MODEL (model) {
        double closest = 0;
        for (int trial = 0; trial < trial_count(60); trial++) {
            SCOPED_POOL(shapes);
            Pair pair;
            make_pair(&pair, model, 2 + trial % 3, trial, &random, shapes);
            for (int k = 0; k < moves; k++)
                closest = fmax(closest, share(&pair, k, &random));
        }
        CHECK_NEAR(closest, 0.75, 0.25); // it holds, and is nearly sharp
    }
}

static double share_of_drop(const Pair *pair, int k, Random *random) {
    double tilt = pow(10, -3 * random_uniform(random));
    double twist = pow(10, -3 * random_uniform(random)), way = 7 * random_uniform(random);
    Mat3 move =
        mat3_multiply(mat3_from_rotation_vector((Vec3){0, 0, k % 2 ? twist : -twist}),
                      mat3_from_rotation_vector((Vec3){tilt * cos(way), tilt * sin(way), 0}));
    double fall =
        pair->maximum - correlation(&pair->a.unit, &pair->b.unit, mat3_multiply(move, pair->best));
    return (fall - 1e-14) / orbit_max_drop(&pair->curvature, tilt, twist);
}

TEST(the_correlation_falls_no_faster_than_the_bound) {
    check_bound(share_of_drop, 30, (Random){2});
}

static double share_of_bulge(const Pair *pair, int k, Random *random) {
    Mat3 middle = k % 2 ? mat3_random_rotation(random) : pair->best;
    double step = pow(10, -2 * random_uniform(random)), values[3];
    for (int i = 0; i < 3; i++) {
        Mat3 twist = mat3_from_rotation_vector((Vec3){0, 0, (i - 1) * step / 2});
        values[i] = correlation(&pair->a.unit, &pair->b.unit, mat3_multiply(twist, middle));
    }
    double rise = values[1] - (values[0] + values[2]) / 2;
    return (rise - 1e-14) / orbit_max_bulge(&pair->curvature, step);
}

TEST(the_correlation_rises_no_higher_above_a_chord_than_the_bound) {
    check_bound(share_of_bulge, 20, (Random){6});
}

// The closeness to the centre line is a sinusoid in half of alpha.
static double closeness_to_arc(const Arc *arc, Quaternion rotation) {
    Quaternion middle = cells_rotation(arc, arc->alpha);
    Quaternion turn = quaternion_multiply(rotation, quaternion_inverse(middle));
    double along = fmax(-arc->half_alpha, fmin(2 * atan(turn.v.z / turn.w), arc->half_alpha));
    return quaternion_closeness(rotation, cells_rotation(arc, arc->alpha + along));
}

static double angle_to_nearest_arc(const Cells *cells, Quaternion rotation) {
    double closeness = 0;
    for (size_t i = 0; i < cells->arcs.count; i++)
        closeness = fmax(closeness, closeness_to_arc(&cells->arcs.items[i], rotation));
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
            farthest = fmax(farthest, angle_to_nearest_arc(&pair.cells, rotation));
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
                CHECK(angle_to_nearest_arc(&pair.cells, quaternion_from_matrix(pair.best)) <=
                      hypot(pair.cells.tilt, pair.cells.twist));
                CHECK(cells_refine(&pair.cells, err));
            }
        }
    }
}
