#include "harm/orbit_kernel.h"

#include <float.h>

#define EACH_LANE(lane) for (int lane = 0; lane < LANE_COUNT; lane++)
// Whole where the count is known, so that a low band stays in registers.
#define UNROLLED _Pragma("GCC unroll 8")

enum { UNROLLED_DEGREE = 6, TAYLOR_TERMS = 11, MAX_NEWTON_SWEEPS = 40 };

// Bands, series and phases are addressed from the middle: cosine terms at m, sine terms at -m.
typedef struct {
    Lanes *beta, *gamma, *alpha; // phases
    Lanes *first, *second;       // a band on its way
    Lanes *series;               // one for each pair of channels, `width` apart
    Lanes *quartics;
    int width;
} Scratch;

KERNEL_INLINE void raise_to(Lanes *highest, const Lanes *value) {
    Lanes old = *highest, new = *value, higher;
    EACH_LANE(i) higher[i] = new[i] > old[i] ? new[i] : old[i];
    *highest = higher;
}

KERNEL_INLINE double highest_lane(const Lanes *values) {
    double highest = (*values)[0];
    EACH_LANE(i) highest = (*values)[i] > highest ? (*values)[i] : highest;
    return highest;
}

KERNEL_INLINE void take_root(Lanes *value) {
    Lanes square = *value, root;
    EACH_LANE(i) root[i] = sqrt(square[i]);
    *value = root;
}

// The cosines and sines of the multiples of angle, from Taylor's series of half of it.
KERNEL_INLINE void set_phases(const Lanes *angle, int degree, Lanes *phases) {
    const double rounder = 0x1.8p52;
    Lanes turns = (*angle * (0.5 / PI) + rounder) - rounder;
    Lanes half = *angle * 0.5 - turns * PI, square = half * half;
    Lanes half_cos = (Lanes){0} + 1, half_sin = half_cos;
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
    int channels = model_channels(problem->a->model);
    const double *swap = wigner_swap(problem->wigner, l);
    for (int j = 0; j < channels; j++) {
        const double *b = coef_band(problem->b, j, l) + l;
        Lanes zonal = {0};
        EACH_LANE(i) zonal[i] = b[0];
        first[0] = zonal;
        UNROLLED for (int m = 1; m <= l; m++) {
            first[m] = b[m] * scratch->gamma[m] - b[-m] * scratch->gamma[-m];
            first[-m] = b[-m] * scratch->gamma[m] + b[m] * scratch->gamma[-m];
        }
        swap_x_and_z(l, swap, first, second);
        turn_about_z(l, scratch->beta, second);
        swap_x_and_z(l, swap, second, first);
        for (int i = 0; i < channels; i++)
            add_series(l, coef_band(problem->a, i, l) + l, first,
                       scratch->series + (i * channels + j) * scratch->width);
    }
}

KERNEL_INLINE void make_series(const ArcProblem *problem, const Scratch *scratch, int count) {
    int degree = problem->wigner->degree;
    for (int i = 0; i < count * scratch->width; i++)
        scratch->series[i - degree] = (Lanes){0};
    UNROLLED for (int l = 1; l <= UNROLLED_DEGREE; l++) {
        Lanes first[2 * UNROLLED_DEGREE + 1], second[2 * UNROLLED_DEGREE + 1];
        if (l <= degree)
            add_band(problem, scratch, l, first + UNROLLED_DEGREE, second + UNROLLED_DEGREE);
    }
    for (int l = UNROLLED_DEGREE + 1; l <= degree; l++)
        add_band(problem, scratch, l, scratch->first, scratch->second);
    for (int i = 0; i < count; i++) // scratch->alpha is turned backward, to start the arcs there
        turn_about_z(degree, scratch->alpha, scratch->series + i * scratch->width);
}

KERNEL_INLINE void sample_radial(const ArcProblem *problem, const Scratch *scratch,
                                 ArcBatch *batch) {
    int degree = problem->wigner->degree;
    Lanes highest = (Lanes){0} - INFINITY;
    for (int k = 0; k < batch->sample_count; k++) {
        const double *wave = problem->waves + k * scratch->width + degree;
        Lanes even = scratch->series[0], odd = {0};
        for (int m = 1; m <= degree; m++) {
            even += wave[m] * scratch->series[m];
            odd += wave[-m] * scratch->series[-m];
        }
        batch->values[k] = even + odd;
        raise_to(&highest, &batch->values[k]);
    }
    batch->highest = highest;
    batch->attained = highest_lane(&highest);
}

// The Kabsch value of h is the largest root of (x^2 - p)^2 - 8 d x - 4 q, where p = |h|^2,
// q = |adj h|^2 and d = det h. Stores p, 8 d and 4 q, and a start that is above the root.
KERNEL_INLINE void set_quartic(const Lanes h[9], Lanes quartic[3], Lanes *start) {
    Lanes p = {0}, q = {0}, d = {0};
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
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
    *start = 12 * q;
    take_root(start);
    *start += p * (1 + 1e-6) + 1e-60;
    take_root(start);
}

// All four roots are real. So from above, Newton's method stays above the largest, and four times
// its step would go below. `doubt` covers the rounding of the polynomial.
KERNEL_INLINE void newton_sweep(const Lanes *quartic, ArcBatch *batch) {
    Lanes highest = (Lanes){0} - INFINITY, attained = highest;
    for (int k = 0; k < batch->sample_count; k++, quartic += 3) {
        Lanes x = batch->values[k], square = x * x, excess = square - quartic[0];
        Lanes value = excess * excess - quartic[1] * x - quartic[2];
        Lanes reciprocal = 1 / (4 * x * excess - quartic[1]);
        Lanes doubt = 16 * DBL_EPSILON * square * square;
        Lanes below = x - 4 * (value + doubt) * reciprocal;
        batch->values[k] = x - (value - doubt) * reciprocal;
        raise_to(&highest, &batch->values[k]);
        raise_to(&attained, &below);
    }
    batch->highest = highest;
    batch->attained = highest_lane(&attained);
}

KERNEL_INLINE void sample_coord(const ArcProblem *problem, const Scratch *scratch,
                                ArcBatch *batch) {
    int degree = problem->wigner->degree, width = scratch->width;
    for (int k = 0; k < batch->sample_count; k++) {
        const double *wave = problem->waves + k * width + degree;
        Lanes h[9] = {0};
        for (int m = -degree; m <= degree; m++) {
#pragma GCC unroll 9
            for (int i = 0; i < 9; i++)
                h[i] += wave[m] * scratch->series[i * width + m];
        }
        set_quartic(h, scratch->quartics + 3 * k, &batch->values[k]);
    }
    double gap = INFINITY;
    for (int sweep = 0; sweep < MAX_NEWTON_SWEEPS && gap > problem->tolerance; sweep++) {
        newton_sweep(scratch->quartics, batch);
        gap = highest_lane(&batch->highest) - batch->attained;
    }
}

KERNEL_INLINE void arc_evaluate_body(const ArcProblem *problem, ArcBatch *batch) {
    int degree = problem->wigner->degree, width = 2 * degree + 1;
    Lanes *middle = problem->scratch + degree, backward = -batch->alpha;
    Scratch scratch = {middle,
                       middle + width,
                       middle + 2 * width,
                       middle + 3 * width,
                       middle + 4 * width,
                       middle + 5 * width,
                       problem->scratch + 14 * width,
                       width};
    set_phases(&batch->gamma, degree, scratch.gamma);
    set_phases(&batch->beta, degree, scratch.beta);
    set_phases(&backward, degree, scratch.alpha);
    bool radial = problem->a->model == MODEL_RADIAL;
    make_series(problem, &scratch, radial ? 1 : 9);
    if (radial)
        sample_radial(problem, &scratch, batch);
    else
        sample_coord(problem, &scratch, batch);
}

DEFINE_KERNEL(arc_evaluate, (const ArcProblem *problem, ArcBatch *batch), (problem, batch))
