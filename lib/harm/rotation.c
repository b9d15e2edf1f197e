#include "harm/rotation.h"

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

void coef_rotate_ambient(Coef *coef, Mat3 ambient) {
    double *x = coef_band(coef, 0, 0), *y = coef_band(coef, 1, 0), *z = coef_band(coef, 2, 0);
    for (int i = 0; i < harmonic_count(coef->degree); i++) {
        Vec3 turned = mat3_apply(ambient, (Vec3){x[i], y[i], z[i]});
        x[i] = turned.x;
        y[i] = turned.y;
        z[i] = turned.z;
    }
}

void wigner_rotate_both(const Wigner *wigner, Quaternion sphere, Mat3 ambient, const Coef *coef,
                        Coef *turned) {
    wigner_rotate(wigner, sphere, coef, turned);
    if (coef->model->is_vector)
        coef_rotate_ambient(turned, ambient);
}

bool coef_rotate(Coef *coef, Mat3 sphere, Mat3 ambient, Error *err) {
    SCOPED_POOL(scratch);
    Wigner wigner;
    if (!wigner_init(&wigner, coef->degree, scratch, err))
        return false;
    wigner_rotate_both(&wigner, quaternion_from_matrix(sphere), ambient, coef, coef);
    return true;
}
