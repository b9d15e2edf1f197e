// The kernel of arcs.h.
#pragma once

#include "base/lanes.h"
#include "orbit/arcs.h"
#include "orbit/joint.h"

#include <float.h>

// For what C has no vector operator for. Left as a loop, it becomes one instruction.
#define EACH_LANE(lane) _Pragma("GCC unroll 1") for (int lane = 0; lane < LANE_COUNT; lane++)
// Whole where the count is known, so that a low band stays in registers.
#define UNROLLED _Pragma("GCC unroll 9")

#define ONES ((Lanes){0} + 1)

enum { UNROLLED_DEGREE = 6, TAYLOR_TERMS = 11, MAX_NEWTON_SWEEPS = 40 };

// Bands, series and phases are addressed from the middle: cosine terms at m, sine terms at -m.
typedef struct {
    Lanes *beta, *gamma, *alpha; // phases
    Lanes *first, *second;       // a band on its way
    Lanes *series; // `width` apart: one for each pair of a vector's channels, then one for scalars
    Lanes *quartics, *values; // three for each sample, and one
    Lanes *offsets; // what a vector function's signal adds to each sample; NULL if it has none
    int width;
} Scratch;

KERNEL_INLINE void raise_to(Lanes *restrict highest, const Lanes *restrict value) {
    double *old = (double *)highest;
    const double *new = (const double *)value;
    EACH_LANE(i) old[i] = new[i] > old[i] ? new[i] : old[i];
}

KERNEL_INLINE double highest_lane(const Lanes *values) {
    double highest = (*values)[0];
    for (int i = 1; i < LANE_COUNT; i++)
        highest = (*values)[i] > highest ? (*values)[i] : highest;
    return highest;
}

KERNEL_INLINE void take_root(Lanes *value) {
    double *lanes = (double *)value;
    EACH_LANE(i) lanes[i] = sqrt(lanes[i]);
}

// The cosines and sines of the multiples of angle, from Taylor's series of half of it.
KERNEL_INLINE void set_phases(const Lanes *angle, int degree, Lanes *phases) {
    const double rounder = 0x1.8p52;
    Lanes turns = (*angle * (0.5 / PI) + rounder) - rounder;
    Lanes half = *angle * 0.5 - turns * PI, square = half * half;
    Lanes half_cos = ONES, half_sin = half_cos;
#pragma GCC unroll 16
    for (int k = 2 * TAYLOR_TERMS; k > 0; k -= 2) {
        half_cos = 1 - half_cos * (square * (1.0 / (k * (k - 1))));
        half_sin = 1 - half_sin * (square * (1.0 / (k * (k + 1))));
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

KERNEL_INLINE void swap_x_and_z(int l, const double *swap, const Lanes *band, Lanes *swapped) {
    UNROLLED for (int m = 0; m <= l; m++) {
        const double *row = swap + m * (l + 1);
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

// Adds the series in alpha of <a, Z(alpha) band>.
KERNEL_INLINE void add_series(int l, const double *a, const Lanes *band, Lanes *series) {
    series[0] += a[0] * band[0];
    UNROLLED for (int m = 1; m <= l; m++) {
        series[m] = series[m] + a[m] * band[m] + a[-m] * band[-m];
        series[-m] = series[-m] + a[-m] * band[m] - a[m] * band[-m];
    }
}

KERNEL_INLINE void add_band(const ArcProblem *problem, const Scratch *scratch, int l, Lanes *first,
                            Lanes *second) {
    int channels = problem->a->model->channels, axes = problem->a->model->is_vector ? 3 : 0;
    const double *swap = wigner_swap(problem->wigner, l);
    for (int j = 0; j < channels; j++) {
        const double *b = coef_band(problem->b, j, l) + l;
        first[0] = b[0] * ONES;
        UNROLLED for (int m = 1; m <= l; m++) {
            first[m] = b[m] * scratch->gamma[m] - b[-m] * scratch->gamma[-m];
            first[-m] = b[-m] * scratch->gamma[m] + b[m] * scratch->gamma[-m];
        }
        swap_x_and_z(l, swap, first, second);
        turn_about_z(l, scratch->beta, second);
        swap_x_and_z(l, swap, second, first);
        if (j >= axes)
            add_series(l, coef_band(problem->a, j, l) + l, first,
                       scratch->series + axes * axes * scratch->width);
        else
            for (int i = 0; i < 3; i++)
                add_series(l, coef_band(problem->a, i, l) + l, first,
                           scratch->series + (i * 3 + j) * scratch->width);
    }
}

KERNEL_INLINE void make_series(const ArcProblem *problem, const Scratch *scratch, int count) {
    int degree = problem->wigner->degree;
    for (int i = 0; i < count * scratch->width; i++)
        scratch->series[i - degree] = (Lanes){0};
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

KERNEL_INLINE void sample_scalar(const ArcProblem *problem, const Scratch *scratch,
                                 const Lanes *series, Lanes *values, ArcBatch *batch) {
    int degree = problem->wigner->degree, half = batch->sample_count / 2;
    Lanes highest = -INFINITY * ONES;
    for (int k = 0; k < half; k++) {
        const double *wave = problem->waves + k * scratch->width + degree;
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
    *(Lanes *)batch->highest = highest;
    batch->attained = highest_lane(&highest);
}

// The Kabsch value of h is the largest root of (x^2 - p)^2 - 8 d x - 4 q, where p = |h|^2,
// q = |adj h|^2 and d = det h. Stores p, 8 d and 4 q, and a start that is above the root.
KERNEL_INLINE void set_quartic(const Lanes h[9], Lanes quartic[3], Lanes *start) {
    Lanes p = {0}, q = {0}, d = {0};
    UNROLLED for (int k = 0; k < 9; k++) {
        int i = (k / 3 + 1) % 3 * 3, j = (k / 3 + 2) % 3 * 3, m = (k + 1) % 3, n = (k + 2) % 3;
        Lanes cofactor = h[i + m] * h[j + n] - h[i + n] * h[j + m];
        p += h[k] * h[k];
        q += cofactor * cofactor;
        if (k < 3)
            d += h[k] * cofactor;
    }
    quartic[0] = p;
    quartic[1] = 8 * d;
    quartic[2] = 4 * q;
    Lanes bound = 12 * q;
    take_root(&bound);
    bound += p * (1 + 1e-6) + 1e-60;
    take_root(&bound);
    *start = bound;
}

// All four roots are real. So from above, Newton's method stays above the largest, and four times
// its step would go below. `rounding` covers the rounding of the polynomial.
KERNEL_INLINE void newton_sweep(const Scratch *scratch, ArcBatch *batch) {
    const Lanes *quartic = scratch->quartics;
    Lanes highest = -INFINITY * ONES, attained = highest;
    for (int k = 0; k < batch->sample_count; k++, quartic += 3) {
        Lanes x = scratch->values[k], square = x * x, excess = square - quartic[0];
        Lanes value = excess * excess - quartic[1] * x - quartic[2];
        Lanes reciprocal = 1 / (4 * x * excess - quartic[1]);
        Lanes rounding = 8 * DBL_EPSILON * (square + quartic[0]) * (square + quartic[0]);
        Lanes below = x - 4 * (value + rounding) * reciprocal;
        Lanes above = x - (value - rounding) * reciprocal;
        scratch->values[k] = above;
        if (scratch->offsets) {
            above += scratch->offsets[k];
            below += scratch->offsets[k];
        }
        raise_to(&highest, &above);
        raise_to(&attained, &below);
    }
    *(Lanes *)batch->highest = highest;
    batch->attained = highest_lane(&attained);
}

KERNEL_INLINE void sample_vector(const ArcProblem *problem, const Scratch *scratch,
                                 ArcBatch *batch) {
    int degree = problem->wigner->degree, width = scratch->width, half = batch->sample_count / 2;
    for (int k = 0; k < half; k++) {
        const double *wave = problem->waves + k * width + degree;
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
        set_quartic(ahead, scratch->quartics + 3 * (half + k), &scratch->values[half + k]);
        set_quartic(behind, scratch->quartics + 3 * (half - 1 - k), &scratch->values[half - 1 - k]);
    }
    double gap = INFINITY;
    for (int sweep = 0; sweep < MAX_NEWTON_SWEEPS && gap > problem->tolerance; sweep++) {
        newton_sweep(scratch, batch);
        gap = highest_lane((Lanes *)batch->highest) - batch->attained;
    }
    for (int k = 0; scratch->offsets && k < batch->sample_count; k++)
        scratch->values[k] += scratch->offsets[k];
}

LANE_TARGET static void evaluate_arcs(const ArcProblem *problem, ArcBatch *batch) {
    int degree = problem->wigner->degree, width = 2 * degree + 1;
    Lanes *middle = (Lanes *)problem->scratch + degree, backward = -*(Lanes *)batch->alpha;
    Scratch scratch = {.beta = middle,
                       .gamma = middle + width,
                       .alpha = middle + 2 * width,
                       .first = middle + 3 * width,
                       .second = middle + 4 * width,
                       .series = middle + 5 * width,
                       .quartics = (Lanes *)problem->scratch + 15 * width,
                       .values = (Lanes *)batch->values,
                       .width = width};
    set_phases((Lanes *)batch->gamma, degree, scratch.gamma);
    set_phases((Lanes *)batch->beta, degree, scratch.beta);
    set_phases(&backward, degree, scratch.alpha);
    bool vector = problem->a->model->is_vector;
    if (vector && model_has_signal(problem->a->model))
        scratch.offsets = scratch.quartics + 3 * batch->sample_count;
    make_series(problem, &scratch, scratch.offsets ? 10 : vector ? 9 : 1);
    if (scratch.offsets)
        sample_scalar(problem, &scratch, scratch.series + 9 * width, scratch.offsets, batch);
    if (vector)
        sample_vector(problem, &scratch, batch);
    else
        sample_scalar(problem, &scratch, scratch.series, scratch.values, batch);
}

const ArcKernel KERNEL_NAME = {evaluate_arcs, LANE_COUNT};
