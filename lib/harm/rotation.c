#include "harm/rotation.h"

#include "base/limits.h"

#include <string.h>

// Column n of Wigner's d(pi/2) is an eigenvector of a tridiagonal matrix. Its recurrence is stable
// from the last row, where the entries are smallest, inward (Trapani and Navaza 2006).
static void tabulate_band(int l, double *swap, double *ladder) {
    for (int m = 0; m <= l; m++)
        ladder[m] = sqrt((l - m) * (l + m + 1)) / 2;
    double last_row = ldexp(2, -l);
    for (int n = l; n >= 0; n--) {
        double entry = (l - n) % 2 ? -last_row : last_row, previous = 0;
        for (int m = l; m >= n; m--) {
            double weight = n > 0 ? 1 : m > 0 ? M_SQRT1_2 : 0.5;
            swap[m * (l + 1) + n] = swap[n * (l + 1) + m] = (m % 2 ? -weight : weight) * entry;
            double next = m > 0 ? (n * entry - ladder[m] * previous) / ladder[m - 1] : 0;
            previous = entry;
            entry = next;
        }
        last_row *= sqrt((double)(l + n) / (l - n + 1));
    }
    ladder[0] *= M_SQRT2;
}

bool wigner_init(Wigner *wigner, int degree, Pool *pool, Error *err) {
    *wigner = (Wigner){degree, POOL_RAW(pool, double, wigner_swap_start(degree + 1)),
                       POOL_RAW(pool, double, harmonic_count(degree))};
    if (!wigner->swap || !wigner->ladder)
        return out_of_memory(err);
    for (int l = 0; l <= degree; l++)
        tabulate_band(l, wigner_swap(wigner, l), wigner->ladder + harmonic_index(l, 0));
    return true;
}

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
static void turn_about_z(int l, const Phase *phases, const double *band, double *turned) {
    turned[0] = band[0];
    for (int m = 1; m <= l; m++) {
        Phase term = phase_add((Phase){band[m], band[-m]}, phases[m]);
        turned[m] = term.cos;
        turned[-m] = term.sin;
    }
}

static void swap_x_and_z(int l, const double *swap, const double *band, double *swapped) {
    for (int m = 0; m <= l; m++, swap += l + 1) {
        int odd = (l + m) % 2;
        double cosine = odd ? 0 : swap[0] * band[0], sine = 0;
        for (int n = 2 - odd; n <= l; n += 2)
            cosine += swap[n] * band[n];
        for (int n = 1 + odd; n <= l; n += 2)
            sine += swap[n] * band[-n];
        swapped[-m] = sine;
        swapped[m] = cosine;
    }
}

void wigner_rotate(const Wigner *wigner, Quaternion sphere, const Coef *coef, Coef *turned) {
    Phase phases[3][MAX_DEGREE + 1];
    euler_phases(sphere, wigner->degree, phases);
    double storage[2][2 * MAX_DEGREE + 1];
    double *first = storage[0] + MAX_DEGREE, *second = storage[1] + MAX_DEGREE;
    for (int channel = 0; channel < coef->model->channels; channel++)
        for (int l = 0; l <= wigner->degree; l++) {
            turn_about_z(l, phases[2], coef_band(coef, channel, l) + l, first);
            swap_x_and_z(l, wigner_swap(wigner, l), first, second);
            turn_about_z(l, phases[1], second, first);
            swap_x_and_z(l, wigner_swap(wigner, l), first, second);
            turn_about_z(l, phases[0], second, coef_band(turned, channel, l) + l);
        }
}

static void band_rates(int l, const double *ladder, const double *band, double *x, double *y,
                       double *z) {
    x[0] = l > 0 ? ladder[0] * band[-1] : 0;
    y[0] = l > 0 ? -ladder[0] * band[1] : 0;
    z[0] = 0;
    for (int m = 1; m <= l; m++) {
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

static void add_space_rates(const Coef *coef, Coef rates[3]) {
    int count = harmonic_count(coef->degree);
    for (int axis = 0; axis < 3; axis++) {
        int from = (axis + 1) % 3 * count, to = (axis + 2) % 3 * count;
        for (int i = 0; i < count; i++) {
            rates[axis].values[to + i] += coef->values[from + i];
            rates[axis].values[from + i] -= coef->values[to + i];
        }
    }
}

void wigner_rates(const Wigner *wigner, Turning turning, const Coef *coef, Coef rates[3]) {
    if (turning == TURN_SPACE)
        for (int k = 0; k < 3; k++)
            memset(rates[k].values, 0, coef_size(coef) * sizeof(double));
    else
        for (int channel = 0; channel < coef->model->channels; channel++)
            for (int l = 0; l <= wigner->degree; l++)
                band_rates(l, wigner->ladder + harmonic_index(l, 0),
                           coef_band(coef, channel, l) + l, coef_band(&rates[0], channel, l) + l,
                           coef_band(&rates[1], channel, l) + l,
                           coef_band(&rates[2], channel, l) + l);
    if (turning != TURN_SPHERE && coef->model->is_vector)
        add_space_rates(coef, rates);
}

void coef_rotate_ambient(Coef *coef, Mat3 ambient) {
    double *x = coef_band(coef, 0, 0), *y = coef_band(coef, 1, 0), *z = coef_band(coef, 2, 0);
    for (int i = 0; i < harmonic_count(coef->degree); i++) {
        Vec3 turned = mat3_apply(ambient, (Vec3){x[i], y[i], z[i]});
        x[i] = turned.x;
        y[i] = turned.y;
        z[i] = turned.z;
    }
}

bool coef_rotate(Coef *coef, Mat3 sphere, Mat3 ambient, Error *err) {
    SCOPED_POOL(scratch);
    Wigner wigner;
    if (!wigner_init(&wigner, coef->degree, scratch, err))
        return false;
    wigner_rotate(&wigner, quaternion_from_matrix(sphere), coef, coef);
    if (coef->model->is_vector)
        coef_rotate_ambient(coef, ambient);
    return true;
}
