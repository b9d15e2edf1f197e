// The rotations and rates of rotation.h, which take most of the time of Newton's method.
#include "base/isa.h"
#include "base/limits.h"
#include "harm/rotation.h"

#include <string.h>

// One harmonic of up to four channels, which all turn alike.
typedef double Term __attribute__((vector_size(4 * sizeof(double))));
enum { TERM_CHANNELS = 4, UNROLLED_DEGREE = 6 };

// Whole where the count is known, so that a low band stays in registers.
#define UNROLLED _Pragma("GCC unroll 13")

typedef struct {
    double cos, sin;
} Phase;

static Phase phase_add(Phase p, Phase q) {
    return (Phase){p.cos * q.cos - p.sin * q.sin, p.sin * q.cos + p.cos * q.sin};
}

static Phase phase_of(double x, double y) {
    double length = sqrt(x * x + y * y);
    return length > 1e-100 ? (Phase){x / length, y / length} : (Phase){1, 0};
}

// Multiples of the three Euler angles. Half their sum and difference are well defined wherever they
// matter, so nothing is lost near the poles.
static void euler_phases(Quaternion q, int degree, Phase phases[3][MAX_DEGREE + 1]) {
    Phase sum = phase_of(q.w, q.v.z), difference = phase_of(q.v.x, q.v.y);
    Phase half_beta = {q.w * sum.cos + q.v.z * sum.sin,
                       q.v.x * difference.cos + q.v.y * difference.sin};
    Phase angles[3] = {phase_add(sum, difference), phase_add(half_beta, half_beta),
                       phase_add(sum, (Phase){difference.cos, -difference.sin})};
    for (int k = 0; k < 3; k++) {
        Phase angle = phase_of(angles[k].cos, angles[k].sin);
        phases[k][0] = (Phase){1, 0};
        for (int m = 1; m <= degree; m++)
            phases[k][m] = phase_add(phases[k][m - 1], angle);
    }
}

// Here and below, a band is addressed from its middle, m = 0.
KERNEL_INLINE void turn_about_z(int l, const Phase *phases, Term *band) {
    UNROLLED for (int m = 1; m <= l; m++) {
        Term c = band[m], s = band[-m];
        band[m] = c * phases[m].cos - s * phases[m].sin;
        band[-m] = s * phases[m].cos + c * phases[m].sin;
    }
}

KERNEL_INLINE void swap_x_and_z(int l, const double *swap, const Term *band, Term *swapped) {
    UNROLLED for (int m = 0; m <= l; m++, swap += l + 1) {
        int odd = (l + m) % 2;
        Term cosine = odd ? (Term){0} : swap[0] * band[0], sine = {0};
        UNROLLED for (int n = 2 - odd; n <= l; n += 2) cosine += swap[n] * band[n];
        UNROLLED for (int n = 1 + odd; n <= l; n += 2) sine += swap[n] * band[-n];
        swapped[-m] = sine;
        swapped[m] = cosine;
    }
}

// Spare places of a Term repeat the last channel.
KERNEL_INLINE void rotate_band(const Wigner *wigner, Phase phases[3][MAX_DEGREE + 1], int l,
                               const double *const from[TERM_CHANNELS],
                               double *const to[TERM_CHANNELS], Term *first, Term *second) {
    int middle = harmonic_index(l, 0);
    UNROLLED for (int m = -l; m <= l; m++) {
        int i = middle + m;
        first[m] = (Term){from[0][i], from[1][i], from[2][i], from[3][i]};
    }
    turn_about_z(l, phases[2], first);
    swap_x_and_z(l, wigner_swap(wigner, l), first, second);
    turn_about_z(l, phases[1], second);
    swap_x_and_z(l, wigner_swap(wigner, l), second, first);
    turn_about_z(l, phases[0], first);
    UNROLLED for (int m = -l; m <= l; m++) {
        UNROLLED for (int k = 0; k < TERM_CHANNELS; k++) to[k][middle + m] = first[m][k];
    }
}

KERNEL_INLINE void rotate_channels_body(const Wigner *wigner, Quaternion sphere, const Coef *coef,
                                        Coef *turned) {
    Phase phases[3][MAX_DEGREE + 1];
    euler_phases(sphere, wigner->degree, phases);
    for (int start = 0, channels = coef->model->channels; start < channels;
         start += TERM_CHANNELS) {
        const double *from[TERM_CHANNELS];
        double *to[TERM_CHANNELS];
        for (int k = 0; k < TERM_CHANNELS; k++) {
            int channel = start + k < channels ? start + k : channels - 1;
            from[k] = coef_band(coef, channel, 0);
            to[k] = coef_band(turned, channel, 0);
        }
        Term first[2 * MAX_DEGREE + 1], second[2 * MAX_DEGREE + 1];
        UNROLLED for (int l = 0; l <= UNROLLED_DEGREE; l++) {
            if (l <= wigner->degree)
                rotate_band(wigner, phases, l, from, to, first + l, second + l);
        }
        for (int l = UNROLLED_DEGREE + 1; l <= wigner->degree; l++)
            rotate_band(wigner, phases, l, from, to, first + l, second + l);
    }
}

static void rotate_channels(Isa isa, const Wigner *wigner, Quaternion sphere, const Coef *coef,
                            Coef *turned);
DEFINE_UNFUSED_KERNEL(rotate_channels,
                      (const Wigner *wigner, Quaternion sphere, const Coef *coef, Coef *turned),
                      (wigner, sphere, coef, turned))

void wigner_rotate(const Wigner *wigner, Quaternion sphere, const Coef *coef, Coef *turned) {
    rotate_channels(isa_best(), wigner, sphere, coef, turned);
}

KERNEL_INLINE void band_rates(int l, const double *ladder, const double *restrict band,
                              double *restrict x, double *restrict y, double *restrict z) {
    x[0] = l > 0 ? ladder[0] * band[-1] : 0;
    y[0] = l > 0 ? -ladder[0] * band[1] : 0;
    z[0] = 0;
    UNROLLED for (int m = 1; m <= l; m++) {
        Phase below = {ladder[m - 1] * band[m - 1], m > 1 ? ladder[m - 1] * band[1 - m] : 0};
        Phase above = {0, 0};
        if (m < l)
            above = (Phase){ladder[m] * band[m + 1], ladder[m] * band[-m - 1]};
        x[m] = below.sin + above.sin;
        x[-m] = -below.cos - above.cos;
        y[m] = below.cos - above.cos;
        y[-m] = below.sin - above.sin;
        z[m] = -m * band[-m];
        z[-m] = m * band[m];
    }
}

KERNEL_INLINE void sphere_rates(const Wigner *wigner, int l, const Coef *coef, Coef rates[3]) {
    for (int channel = 0; channel < coef->model->channels; channel++)
        band_rates(l, wigner->ladder + harmonic_index(l, 0), coef_band(coef, channel, l) + l,
                   coef_band(&rates[0], channel, l) + l, coef_band(&rates[1], channel, l) + l,
                   coef_band(&rates[2], channel, l) + l);
}

static void add_space_rates(const Coef *coef, Coef rates[3]) {
    int count = harmonic_count(coef->degree);
    for (int axis = 0; axis < 3; axis++) {
        int from = (axis + 1) % 3 * count, to = (axis + 2) % 3 * count;
#pragma omp simd
        for (int i = 0; i < count; i++) {
            rates[axis].values[to + i] += coef->values[from + i];
            rates[axis].values[from + i] -= coef->values[to + i];
        }
    }
}

void wigner_rates(const Wigner *wigner, Turning turning, const Coef *coef, Coef rates[3]) {
    if (turning == TURN_SPACE) {
        for (int k = 0; k < 3; k++)
            memset(rates[k].values, 0, coef_size(coef) * sizeof(double));
    } else {
        UNROLLED for (int l = 0; l <= UNROLLED_DEGREE; l++) {
            if (l <= wigner->degree)
                sphere_rates(wigner, l, coef, rates);
        }
        for (int l = UNROLLED_DEGREE + 1; l <= wigner->degree; l++)
            sphere_rates(wigner, l, coef, rates);
    }
    if (turning != TURN_SPHERE && coef->model->is_vector)
        add_space_rates(coef, rates);
}
