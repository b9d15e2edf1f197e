// The kernel of arcs.h.
#pragma once

#include "base/lanes.h"
#include "orbit/arcs.h"
#include "orbit/joint.h"

#include <float.h>
#include <tgmath.h>

// For what C has no vector operator for. Left as a loop, it becomes one instruction.
#define EACH_LANE(lane) _Pragma("GCC unroll 1") for (int lane = 0; lane < LANE_COUNT; lane++)
// Whole where the count is known, so that a low band stays in registers.
#define UNROLLED _Pragma("GCC unroll 9")

#define ONES ((Lanes){0} + 1)

#define BY_PRECISION(for_float, for_double)                                                        \
    _Generic((Real)0, float : (for_float), double : (for_double))
#define TABLES(problem) BY_PRECISION((problem)->floats, (problem)->doubles)
#define EPSILON BY_PRECISION(FLT_EPSILON, DBL_EPSILON)

enum {
    UNROLLED_DEGREE = 6,
    TAYLOR_TERMS = BY_PRECISION(6, 11),
    MAX_NEWTON_SWEEPS = BY_PRECISION(10, 40),
};

// The Kabsch value of h is the largest root of (x^2 - p)^2 - 8 d x - 4 q, where p = |h|^2,
// q = |adj h|^2 and d = det h.
typedef struct {
    Lanes p, d8, q4;
} Quartic;

// Bands, series and phases are addressed from the middle: cosine terms at m, sine terms at -m.
typedef struct {
    Lanes *beta, *gamma, *alpha; // phases
    Lanes *first, *second;       // a band on its way
    Lanes *series; // `width` apart: one for each pair of a vector's channels, then one for scalars
    Quartic *quartics; // by sample
    Lanes *values;
    int *hopeful;   // the samples whose roots are worth finding
    Lanes *offsets; // what a vector function's signal adds to each sample; NULL if it has none
    int width;
} Scratch;

KERNEL_INLINE void raise_to(Lanes *restrict highest, const Lanes *restrict value) {
    Real *old = (Real *)highest;
    const Real *new = (const Real *)value;
    EACH_LANE(i) old[i] = new[i] > old[i] ? new[i] : old[i];
}

KERNEL_INLINE Real highest_lane(const Lanes *values) {
    const Real *lanes = (const Real *)values;
    Real highest = lanes[0];
#pragma omp simd reduction(max : highest)
    for (int i = 0; i < LANE_COUNT; i++)
        highest = lanes[i] > highest ? lanes[i] : highest;
    return highest;
}

KERNEL_INLINE void load_lanes(Lanes *restrict lanes, const double *restrict numbers) {
    EACH_LANE(i)((Real *)lanes)[i] = (Real)numbers[i];
}

KERNEL_INLINE void store_lanes(double *restrict numbers, const Lanes *restrict lanes) {
    EACH_LANE(i) numbers[i] = ((const Real *)lanes)[i];
}

KERNEL_INLINE void take_root(Lanes *value) {
    Real *lanes = (Real *)value;
    EACH_LANE(i) lanes[i] = sqrt(lanes[i]);
}

// The cosines and sines of the multiples of angle, from Taylor's series of half of it.
KERNEL_INLINE void set_phases(const Lanes *angle, int degree, Lanes *phases) {
    const Real rounder = 3 / (2 * EPSILON);
    Lanes turns = (*angle * (Real)(0.5 / PI) + rounder) - rounder;
    Lanes half = *angle / 2 - turns * (Real)PI, square = half * half;
    Lanes half_cos = ONES, half_sin = half_cos;
#pragma GCC unroll 16
    for (int k = 2 * TAYLOR_TERMS; k > 0; k -= 2) {
        half_cos = 1 - half_cos * (square * (Real)(1.0 / (k * (k - 1))));
        half_sin = 1 - half_sin * (square * (Real)(1.0 / (k * (k + 1))));
    }
    half_sin *= half;
    Lanes cosine = (half_cos - half_sin) * (half_cos + half_sin), sine = 2 * half_cos * half_sin;
    Lanes c = cosine, s = sine;
    for (int m = 1; m <= degree; m++) {
        phases[m] = c;
        phases[-m] = s;
        s = s * cosine + c * sine;
        c = c * cosine - phases[-m] * sine;
    }
}

KERNEL_INLINE void turn_about_z(int l, const Lanes *phases, Lanes *band) {
    UNROLLED for (int m = 1; m <= l; m++) {
        Lanes c = band[m], s = band[-m];
        band[m] = c * phases[m] - s * phases[-m];
        band[-m] = s * phases[m] + c * phases[-m];
    }
}

KERNEL_INLINE void swap_x_and_z(int l, const Real *swap, const Lanes *band, Lanes *swapped) {
    UNROLLED for (int m = 0; m <= l; m++) {
        const Real *row = swap + m * (l + 1);
        int last = l - m % 2; // the cosine terms have its parity, and the sine terms the other
        Lanes cosine = row[last] * band[last], sine = -(Lanes){0};
        if (m % 2)
            sine = row[l] * band[-l];
        UNROLLED for (int n = last - 1; n >= 1; n -= 2) {
            sine += row[n] * band[-n];
            cosine += row[n - 1] * band[n - 1];
        }
        swapped[-m] = sine;
        swapped[m] = cosine;
    }
}

// Adds the series in alpha of <a, Z(alpha) band> to one that has terms up to `filled`.
KERNEL_INLINE void add_series(int l, const Real *a, const Lanes *band, int filled, Lanes *series) {
    series[0] += a[0] * band[0];
    UNROLLED for (int m = 1; m <= l; m++) {
        Lanes cosine = m <= filled ? series[m] : (Lanes){0};
        Lanes sine = m <= filled ? series[-m] : (Lanes){0};
        series[m] = cosine + a[m] * band[m] + a[-m] * band[-m];
        series[-m] = sine + a[-m] * band[m] - a[m] * band[-m];
    }
}

KERNEL_INLINE void add_band(const ArcProblem *problem, const Scratch *scratch, int l, Lanes *first,
                            Lanes *second) {
    int channels = problem->model->channels, axes = problem->model->is_vector ? 3 : 0;
    const Real *swap = TABLES(problem).swap + wigner_swap_start(l);
    int stride = harmonic_count(problem->degree), middle = harmonic_index(l, 0);
    const Real *a = TABLES(problem).a + middle, *b = TABLES(problem).b + middle;
    for (int j = 0; j < channels; j++, b += stride) {
        first[0] = b[0] * ONES;
        UNROLLED for (int m = 1; m <= l; m++) {
            first[m] = b[m] * scratch->gamma[m] - b[-m] * scratch->gamma[-m];
            first[-m] = b[-m] * scratch->gamma[m] + b[m] * scratch->gamma[-m];
        }
        swap_x_and_z(l, swap, first, second);
        turn_about_z(l, scratch->beta, second);
        swap_x_and_z(l, swap, second, first);
        Lanes *scalars = scratch->series + axes * axes * scratch->width;
        if (j > axes)
            add_series(l, a + j * stride, first, l, scalars);
        else if (j == axes)
            add_series(l, a + j * stride, first, l - 1, scalars);
        else
            for (int i = 0; i < 3; i++)
                add_series(l, a + i * stride, first, l - 1,
                           scratch->series + (i * 3 + j) * scratch->width);
    }
}

KERNEL_INLINE void make_series(const ArcProblem *problem, const Scratch *scratch, int count) {
    int degree = problem->last_band;
    for (int i = 0; i < count; i++)
        scratch->series[i * scratch->width] = (Lanes){0};
    UNROLLED for (int l = 1; l <= UNROLLED_DEGREE; l++) {
        Lanes first[2 * UNROLLED_DEGREE + 1] = {0}, second[2 * UNROLLED_DEGREE + 1];
        if (l <= degree)
            add_band(problem, scratch, l, first + UNROLLED_DEGREE, second + UNROLLED_DEGREE);
    }
    for (int l = UNROLLED_DEGREE + 1; l <= degree; l++)
        add_band(problem, scratch, l, scratch->first, scratch->second);
    for (int i = 0; i < count; i++) // scratch->alpha is turned backward, to start the arcs there
        turn_about_z(degree, scratch->alpha, scratch->series + i * scratch->width);
}

KERNEL_INLINE const Real *wave_row(const ArcProblem *problem, int k) {
    return TABLES(problem).waves + k * (2 * problem->degree + 1) + problem->degree;
}

KERNEL_INLINE void sample_scalar(const ArcProblem *problem, const Lanes *series, Lanes *values,
                                 ArcBatch *batch) {
    int degree = problem->last_band, half = batch->sample_count / 2;
    Lanes highest = -INFINITY * ONES;
    for (int k = 0; k < half; k++) {
        const Real *wave = wave_row(problem, k);
        Lanes even = series[0], odd = {0};
        for (int m = 1; m <= degree; m++) {
            even += wave[m] * series[m];
            odd += wave[-m] * series[-m];
        }
        Lanes ahead = even + odd, behind = even - odd;
        values[half + k] = ahead;
        values[half - 1 - k] = behind;
        raise_to(&ahead, &behind);
        raise_to(&highest, &ahead);
    }
    store_lanes(batch->highest, &highest);
    batch->attained = highest_lane(&highest);
}

KERNEL_INLINE void set_quartic(Quartic *quartic, const Lanes h[9]) {
    Lanes p = {0}, q = {0}, d = {0};
    UNROLLED for (int k = 0; k < 9; k++) {
        int i = (k / 3 + 1) % 3 * 3, j = (k / 3 + 2) % 3 * 3, m = (k + 1) % 3, n = (k + 2) % 3;
        Lanes cofactor = h[i + m] * h[j + n] - h[i + n] * h[j + m];
        p += h[k] * h[k];
        q += cofactor * cofactor;
        if (k < 3)
            d += h[k] * cofactor;
    }
    *quartic = (Quartic){p, 8 * d, 4 * q};
}

typedef struct {
    Lanes excess; // of x^2 over p
    Lanes value, rounding;
} QuarticValue;

KERNEL_INLINE QuarticValue quartic_at(const Quartic *quartic, const Lanes *x) {
    Lanes square = *x * *x, excess = square - quartic->p, sum = square + quartic->p;
    return (QuarticValue){excess, excess * excess - quartic->d8 * *x - quartic->q4,
                          8 * EPSILON * sum * sum};
}

// Raises hope to 0 or more in the lanes where the sample may reach problem->least. Only the largest
// root can exceed the square root of p, so two signs tell.
KERNEL_INLINE void add_hope(Lanes *hope, const ArcProblem *problem, const Scratch *scratch, int k) {
    Lanes least = (Real)problem->least * ONES, zero = {0};
    if (scratch->offsets)
        least -= scratch->offsets[k];
    raise_to(&least, &zero);
    QuarticValue at = quartic_at(&scratch->quartics[k], &least);
    Lanes below_p = -at.excess, below_root = at.rounding - at.value;
    raise_to(hope, &below_p);
    raise_to(hope, &below_root);
}

KERNEL_INLINE void start_above_root(Lanes *x, const Quartic *quartic) {
    *x = 3 * quartic->q4;
    take_root(x);
    *x += quartic->p * (Real)BY_PRECISION(1.01, 1 + 1e-6) + (Real)BY_PRECISION(1e-12, 1e-60);
    take_root(x);
    // No correlation exceeds 1, which is a closer start for like shapes.
    Lanes negated = -*x, limit = (Real)-1.001 * ONES;
    raise_to(&negated, &limit);
    *x = -negated;
}

// All four roots are real. So from above, Newton's method stays above the largest, and four times
// its step would go below. Returns the highest value.
KERNEL_INLINE double newton_sweep(const Scratch *scratch, int hopeful_count, ArcBatch *batch) {
    Lanes highest = -INFINITY * ONES, attained = highest;
    for (int i = 0; i < hopeful_count; i++) {
        int k = scratch->hopeful[i];
        Lanes x = scratch->values[k];
        QuarticValue at = quartic_at(&scratch->quartics[k], &x);
        Lanes reciprocal = 1 / (4 * x * at.excess - scratch->quartics[k].d8);
        Lanes below = x - 4 * (at.value + at.rounding) * reciprocal;
        Lanes above = x - (at.value - at.rounding) * reciprocal;
        scratch->values[k] = above;
        if (scratch->offsets) {
            above += scratch->offsets[k];
            below += scratch->offsets[k];
        }
        raise_to(&highest, &above);
        raise_to(&attained, &below);
    }
    store_lanes(batch->highest, &highest);
    batch->attained = highest_lane(&attained);
    return highest_lane(&highest);
}

KERNEL_INLINE void sample_vector(const ArcProblem *problem, const Scratch *scratch,
                                 ArcBatch *batch) {
    int degree = problem->last_band, width = scratch->width, half = batch->sample_count / 2;
    int hopeful_count = 0;
    for (int k = 0; k < half; k++) {
        const Real *wave = wave_row(problem, k);
        Lanes even[9], odd[9], ahead[9], behind[9];
        UNROLLED for (int i = 0; i < 9; i++) {
            even[i] = scratch->series[i * width];
            odd[i] = (Lanes){0};
        }
        for (int m = 1; m <= degree; m++) {
            UNROLLED for (int i = 0; i < 9; i++) {
                even[i] += wave[m] * scratch->series[i * width + m];
                odd[i] += wave[-m] * scratch->series[i * width - m];
            }
        }
        UNROLLED for (int i = 0; i < 9; i++) {
            ahead[i] = even[i] + odd[i];
            behind[i] = even[i] - odd[i];
        }
        int later = half + k, earlier = half - 1 - k;
        set_quartic(&scratch->quartics[later], ahead);
        set_quartic(&scratch->quartics[earlier], behind);
        Lanes hope = -ONES;
        add_hope(&hope, problem, scratch, later);
        add_hope(&hope, problem, scratch, earlier);
        scratch->values[later] = scratch->values[earlier] = -INFINITY * ONES;
        scratch->hopeful[hopeful_count] = later;
        scratch->hopeful[hopeful_count + 1] = earlier;
        hopeful_count += 2 * (highest_lane(&hope) >= 0);
    }
    for (const int *k = scratch->hopeful; k < scratch->hopeful + hopeful_count; k++)
        start_above_root(&scratch->values[*k], &scratch->quartics[*k]);
    batch->loose = true;
    for (int sweep = 0; sweep < MAX_NEWTON_SWEEPS && batch->loose; sweep++) {
        double highest = newton_sweep(scratch, hopeful_count, batch);
        batch->loose = highest >= problem->least && highest - batch->attained > problem->tolerance;
    }
    for (int k = 0; scratch->offsets && k < batch->sample_count; k++)
        scratch->values[k] += scratch->offsets[k];
}

LANE_TARGET static void evaluate_arcs(const ArcProblem *problem, ArcBatch *batch) {
    int degree = problem->last_band, width = 2 * degree + 1;
    Lanes *middle = (Lanes *)problem->scratch + degree;
    Lanes *values = (Lanes *)problem->scratch + 15 * width;
    Scratch scratch = {.beta = middle,
                       .gamma = middle + width,
                       .alpha = middle + 2 * width,
                       .first = middle + 3 * width,
                       .second = middle + 4 * width,
                       .series = middle + 5 * width,
                       .quartics = (Quartic *)(values + 2 * batch->sample_count),
                       .hopeful = (int *)(values + 5 * batch->sample_count),
                       .values = values,
                       .width = width};
    Lanes alpha, beta, gamma;
    load_lanes(&alpha, batch->alpha);
    load_lanes(&beta, batch->beta);
    load_lanes(&gamma, batch->gamma);
    Lanes backward = -alpha;
    set_phases(&gamma, degree, scratch.gamma);
    set_phases(&beta, degree, scratch.beta);
    set_phases(&backward, degree, scratch.alpha);
    bool vector = problem->model->is_vector;
    if (vector && model_has_signal(problem->model))
        scratch.offsets = values + batch->sample_count;
    make_series(problem, &scratch, scratch.offsets ? 10 : vector ? 9 : 1);
    if (scratch.offsets)
        sample_scalar(problem, scratch.series + 9 * width, scratch.offsets, batch);
    if (vector)
        sample_vector(problem, &scratch, batch);
    else
        sample_scalar(problem, scratch.series, scratch.values, batch);

    Lanes highest;
    load_lanes(&highest, batch->highest);
    if (highest_lane(&highest) >= problem->least)
        for (int k = 0; k < batch->sample_count; k++)
            store_lanes(batch->values + k * LANE_COUNT, &values[k]);
}

const ArcKernel KERNEL_NAME = {evaluate_arcs, LANE_COUNT};
