#include "stats/assumptions.h"

#include "linalg/array.h"
#include "orbit/distance.h"

enum { MIRROR_SAMPLE = 16 };
// Groups are unequal from these ratios on, if that of the spreads is so many errors from 1.
#define UNEQUAL_SIZE 1.5
#define UNEQUAL_SPREAD 1.2
#define UNEQUAL_ERRORS 2.5

bool pairs_suggest_mirror(bool *suggested, const Cohort *cohort, Error *err) {
    SCOPED_POOL(scratch);
    int sample = cohort->count / 2 < MIRROR_SAMPLE ? cohort->count / 2 : MIRROR_SAMPLE, closer = 0;
    double rounding = COHORT_RESOLUTION * cohort_norm(cohort);
    for (int i = 0; i < sample; i++) {
        Coef first = cohort_shape(cohort, 2 * i), second = cohort_shape(cohort, 2 * i + 1);
        OrbitMatch plain, mirrored;
        if (!orbit_match(&plain, &first, &second, err) ||
            !coef_copy(&second, &second, second.degree, scratch, err))
            return false;
        coef_mirror(&second);
        if (!orbit_match(&mirrored, &first, &second, err))
            return false;
        closer += mirrored.distance + rounding < COHORT_MUCH_CLOSER * plain.distance;
    }
    *suggested = 4 * closer > 3 * sample;
    return true;
}

// The logarithm of each shape's residual, made up for its leverage.
static bool measure_spreads(double *spreads, const Cohort *cohort, const Design *design,
                            Error *err) {
    SCOPED_POOL(scratch);
    Design whole = *design;
    whole.nuisance = whole.rank;
    int width = cohort_width(cohort);
    double *residuals = cohort_copy_rows(cohort, scratch);
    double rounding = COHORT_RESOLUTION * cohort_norm(cohort);
    if (!residuals)
        return out_of_memory(err);
    design_adjust(&whole, residuals, width);
    for (size_t row = 0; row < (size_t)design->count; row++) {
        double kept = 1, *residual = residuals + row * width;
        for (size_t term = 0; term < (size_t)design->rank; term++)
            kept -= pow(design->basis[term * design->count + row], 2);
        double length = sqrt(array_dot(residual, residual, width));
        spreads[row] = length > rounding ? log(length / sqrt(kept)) : NAN;
    }
    return true;
}

bool find_imbalance(Imbalance *imbalance, const Cohort *cohort, const Design *design,
                    const Factor *groups, Error *err) {
    SCOPED_POOL(scratch);
    double *spreads = POOL_RAW(scratch, double, design->count);
    double *means = POOL_NEW(scratch, double, groups->level_count);
    int *sizes = POOL_NEW(scratch, int, groups->level_count); // of the shapes that have a residual
    if (!spreads || !means || !sizes)
        return out_of_memory(err);
    if (!measure_spreads(spreads, cohort, design, err))
        return false;
    double squares = 0;
    for (int row = 0; row < design->count; row++) {
        if (!isfinite(spreads[row]))
            continue;
        int level = groups->levels[row];
        double step = spreads[row] - means[level];
        means[level] += step / ++sizes[level];
        squares += step * (spreads[row] - means[level]);
    }
    double variance = squares / (design->count - groups->level_count), most = log(UNEQUAL_SPREAD);
    *imbalance = (Imbalance){0};
    for (int a = 0; a < groups->level_count; a++) {
        for (int b = 0; b < groups->level_count && sizes[a] > 0; b++) {
            double gap = means[a] - means[b];
            if (sizes[b] < UNEQUAL_SIZE * sizes[a] || fabs(gap) < most ||
                fabs(gap) < UNEQUAL_ERRORS * sqrt(variance / sizes[a] + variance / sizes[b]))
                continue;
            most = fabs(gap);
            *imbalance = (Imbalance){true, a, b, exp(gap)};
        }
    }
    return true;
}
