#include "stats/outliers.h"

#include "linalg/array.h"
#include "stats/pca.h"
#include "stats/ranks.h"

#include <math.h>

enum { ALIGNMENTS = 2, MEDIAN_STEPS = 30, COMPONENTS = 5, FEWEST_FOR_COMPONENTS = 24 };
// A shape is far from this z on, if it is also so many times the median distance away: the
// deviation of a few shapes is often small by chance.
#define FAR_Z 3.0
#define FAR_RATIO 1.5
#define ORDINARY_Z 1.5
// Against a shape being of the other side, before it is seen.
#define SIDE_ODDS 100.0
// A cohort is clear of the midline from so many deviations on, and this share of its size.
#define CLEAR_DEVIATIONS 2.0
#define CLEAR_SHARE 0.25
#define NEARLY_ALL 0.8

// Weiszfeld's iteration towards the point with the least sum of distances.
static void improve_median(Coef *median, Coef *next, const Cohort *cohort, double rounding) {
    double total = 0;
    coef_multiply(next, 0);
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        double weight = 1 / fmax(coef_distance(&shape, median, cohort->placed), rounding);
        for (int k = 0; k < coef_size(next); k++)
            next->values[k] += weight * shape.values[k];
        total += weight;
    }
    coef_multiply(next, 1 / total);
    coef_assign(median, next);
}

static bool align_to_shape(Cohort *cohort, const Coef *shape, AlignRule rule,
                           const AlignRunner *runner, Error *err) {
    SCOPED_POOL(scratch);
    Motion *motions = POOL_NEW(scratch, Motion, cohort->count);
    if (!motions)
        return out_of_memory(err);
    return align_to_references((Assembly){cohort, 1, cohort->count, NULL}, shape, rule, runner,
                               motions, err);
}

static bool align_to_median(Coef *median, Cohort *cohort, AlignRule rule, const AlignRunner *runner,
                            double rounding, Pool *pool, Error *err) {
    Coef next;
    if (!cohort_mean(median, cohort, pool, err) ||
        !coef_copy(&next, median, median->degree, pool, err))
        return false;
    for (int round = 0; round <= ALIGNMENTS; round++) {
        if (round > 0 && !rule.together && !align_to_shape(cohort, median, rule, runner, err))
            return false;
        for (int step = 0; step < MEDIAN_STEPS; step++)
            improve_median(median, &next, cohort, rounding);
    }
    return true;
}

typedef struct {
    double z;
    bool far;
} Score;

// Of the logarithm of each length.
static Score *standardize(const double *lengths, int count, double rounding, Pool *pool,
                          Error *err) {
    double *logs = POOL_RAW(pool, double, count);
    Score *scores = POOL_RAW(pool, Score, count);
    if (!logs || !scores)
        return null_for_memory(err);
    for (int i = 0; i < count; i++)
        logs[i] = log(fmax(lengths[i], rounding));
    Typical typical;
    if (!ranks_typical(&typical, logs, count, err))
        return NULL;
    for (int i = 0; i < count; i++) {
        double excess = logs[i] - typical.median;
        double z = excess == 0 ? 0 : excess / typical.deviation;
        scores[i] = (Score){z, z > FAR_Z && excess > log(FAR_RATIO)};
    }
    return scores;
}

static bool judge_distances(Outlier *outliers, const Cohort *cohort, const Coef *median,
                            double rounding, Error *err) {
    SCOPED_POOL(scratch);
    const double *distances = cohort_distances(cohort, median, scratch);
    Score *scores = distances ? standardize(distances, cohort->count, rounding, scratch, err)
                              : null_for_memory(err);
    if (!scores)
        return false;
    for (int i = 0; i < cohort->count; i++) {
        outliers[i].distance = distances[i];
        outliers[i].z = scores[i].z;
        outliers[i].far = scores[i].far;
        outliers[i].z_residual = NAN;
    }
    return true;
}

// Of every other shape from `first` on, what the main components of the remaining ordinary shapes
// leave. So no shape is judged by components that it had a part in.
static bool measure_residuals(double *lengths, const Outlier *outliers, const Cohort *cohort,
                              int first, Error *err) {
    SCOPED_POOL(scratch);
    Cohort others;
    if (!cohort_init(&others, cohort->model, cohort->degree, cohort->count, scratch, err))
        return false;
    others.count = 0;
    for (int i = 1 - first; i < cohort->count; i += 2) {
        Coef shape = cohort_shape(cohort, i);
        if (outliers[i].z < ORDINARY_Z)
            cohort_set(&others, others.count++, &shape);
    }
    Pca pca;
    if (others.count <= COMPONENTS)
        return FAIL(err, "too few ordinary shapes");
    if (!pca_compute(&pca, &others, scratch, err))
        return false;
    int width = cohort_width(cohort);
    for (int i = first; i < cohort->count; i += 2) {
        Coef shape = cohort_shape(cohort, i);
        double squares = pow(coef_distance(&shape, &pca.mean, cohort->placed), 2);
        for (int k = 0; k < COMPONENTS && k < pca.directions.count; k++) {
            const double *direction = cohort_shape(&pca.directions, k).values;
            squares -= pow(array_dot(shape.values, direction, width) -
                               array_dot(pca.mean.values, direction, width),
                           2);
        }
        lengths[i] = sqrt(fmax(squares, 0));
    }
    return true;
}

// Another structure may be no farther away than the cohort's extremes, but it differs in another
// way than they do. A cohort that has no such components is not judged.
static bool judge_residuals(Outlier *outliers, const Cohort *cohort, double rounding, Error *err) {
    SCOPED_POOL(scratch);
    double *lengths = POOL_RAW(scratch, double, cohort->count);
    if (!lengths)
        return out_of_memory(err);
    if (!measure_residuals(lengths, outliers, cohort, 0, err) ||
        !measure_residuals(lengths, outliers, cohort, 1, err))
        return !is_out_of_memory(err);
    // A difference of squares keeps only half the digits.
    Score *scores =
        standardize(lengths, cohort->count, rounding / sqrt(COHORT_RESOLUTION), scratch, err);
    if (!scores)
        return false;
    for (int i = 0; i < cohort->count; i++) {
        outliers[i].z_residual = scores[i].z;
        outliers[i].unlike = scores[i].far;
    }
    return true;
}

// After the best of all rotations, and apart from their places.
static double *least_distances(const Cohort *cohort, const Coef *shape, const AlignRunner *runner,
                               Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Cohort turned = *cohort;
    turned.placed = false;
    turned.values = cohort_copy_rows(cohort, scratch);
    if (!turned.values)
        return null_for_memory(err);
    if (!align_to_shape(&turned, shape, (AlignRule){.pose = POSE_ANY}, runner, err))
        return NULL;
    double *distances = cohort_distances(&turned, shape, pool);
    return distances ? distances : null_for_memory(err);
}

// The squared distance from the mirror image, less that from the median, gathers about some m on
// the cohort's side and about -m on the other. With normal errors of deviation s, the odds for the
// other side are exp(-2 m x / s^2).
static bool judge_hands(Outlier *outliers, const Cohort *cohort, Coef *median,
                        const AlignRunner *runner, double rounding, Error *err) {
    SCOPED_POOL(scratch);
    double *plain = least_distances(cohort, median, runner, scratch, err);
    coef_mirror(median);
    double *mirrored = plain ? least_distances(cohort, median, runner, scratch, err) : NULL;
    if (!mirrored)
        return false;
    double *leanings = POOL_RAW(scratch, double, cohort->count);
    if (!leanings)
        return out_of_memory(err);
    for (int i = 0; i < cohort->count; i++)
        leanings[i] = mirrored[i] * mirrored[i] - plain[i] * plain[i];
    Typical typical;
    if (!ranks_typical(&typical, leanings, cohort->count, err))
        return false;
    double needed = log(SIDE_ODDS) * typical.deviation * typical.deviation;
    for (int i = 0; i < cohort->count; i++) {
        bool likely = -2 * typical.median * leanings[i] > needed && outliers[i].z <= FAR_Z;
        outliers[i].other_side |=
            mirrored[i] + rounding < (likely ? 1 : COHORT_MUCH_CLOSER) * plain[i];
    }
    return true;
}

bool outliers_by_shape(Outlier *outliers, Cohort *cohort, AlignRule rule, const AlignRunner *runner,
                       Error *err) {
    SCOPED_POOL(scratch);
    double rounding = COHORT_RESOLUTION * cohort_norm(cohort);
    if (rounding == 0)
        return FAIL(err, "the shapes have no size");
    for (int i = 0; i < cohort->count; i++)
        outliers[i].has_side = !rule.either_hand;
    Coef median;
    return align_to_median(&median, cohort, rule, runner, rounding, scratch, err) &&
           judge_distances(outliers, cohort, &median, rounding, err) &&
           (cohort->count < FEWEST_FOR_COMPONENTS ||
            judge_residuals(outliers, cohort, rounding, err)) &&
           (rule.either_hand || judge_hands(outliers, cohort, &median, runner, rounding, err));
}

bool outliers_by_place(Outlier *outliers, const double *x, int count, double size, Error *err) {
    SCOPED_POOL(scratch);
    double *known = POOL_RAW(scratch, double, count);
    if (!known)
        return out_of_memory(err);
    int known_count = 0;
    for (int i = 0; i < count; i++)
        if (isfinite(x[i]))
            known[known_count++] = x[i];
    if (2 * known_count <= count)
        return true;
    Typical typical;
    if (!ranks_typical(&typical, known, known_count, err))
        return false;
    double offset = fabs(typical.median);
    if (offset <= CLEAR_DEVIATIONS * typical.deviation || offset <= CLEAR_SHARE * size)
        return true;
    // Much farther across, it is the file's origin that differs.
    for (int i = 0; i < count; i++) {
        double across = -x[i] / typical.median;
        outliers[i].other_side |= across > 0.25 && across < 2.5 &&
                                  (1 + across) * offset > 2 * CLEAR_DEVIATIONS * typical.deviation;
    }
    return true;
}

void outliers_by_turn(Outlier *outliers, const double *turns, int count) {
    int small = 0;
    for (int i = 0; i < count; i++)
        small += turns[i] <= SMALL_TURN;
    for (int i = 0; i < count; i++) {
        outliers[i].turn = turns[i];
        outliers[i].turned = turns[i] > SMALL_TURN && small >= NEARLY_ALL * count;
    }
}
