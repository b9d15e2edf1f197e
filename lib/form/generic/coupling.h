// [x, y]_j: the transvectant of two bands as a Clebsch-Gordan product (Proposition 3.12), scaled to
// be real and orthonormal. Its coefficients come from a recurrence that is stable at every degree.
#pragma once

#include "form/generic/psi.h"

typedef struct {
    Real root_half;
    Real *raising; // sqrt((l - m)(l + m + 1)) by harmonic_index, for m < l
} Couplings;

static inline bool couplings_init(Couplings *couplings, int degree, int bits, Pool *pool,
                                  Error *err) {
    couplings->root_half = surd(1, 2, bits);
    couplings->raising = POOL_NEW(pool, Real, harmonic_count(degree));
    if (!couplings->raising)
        return out_of_memory(err);
    for (int l = 1; l <= degree; l++)
        for (int m = 0; m < l; m++) {
            Real *middle = couplings->raising + harmonic_index(l, 0);
            middle[m] = middle[-m - 1] = surd((l - m) * (l + m + 1), 1, bits);
        }
    return true;
}

// Whether [x, y]_j exists for bands a and b.
static inline bool is_triangle(int a, int b, int j) {
    return a <= b + j && b <= a + j && j <= a + b;
}

// The coefficients <a m, b total-m | j total> of one total, with m from lowest to highest.
typedef struct {
    int a, b, j, total;
} CouplingRow;

static inline int lowest_m(CouplingRow row) {
    return row.total - row.b > -row.a ? row.total - row.b : -row.a;
}

// The first count coefficients, up to a positive factor: an eigenvector of the tridiagonal J^2.
static inline void run_recurrence(const Couplings *couplings, CouplingRow row, int count,
                                  Real *out) {
    const Real *raise_a = couplings->raising + harmonic_index(row.a, 0);
    const Real *raise_b = couplings->raising + harmonic_index(row.b, row.total - 1);
    int eigenvalue = row.j * (row.j + 1) - row.a * (row.a + 1) - row.b * (row.b + 1);
    Real below = ZERO, previous = ZERO, current = real_of(1);
    out[0] = current;
    for (int i = 1, m = lowest_m(row); i < count; i++, m++) {
        Real above = mul(raise_a[m], raise_b[-m]), inverse = quot(real_of(1), above);
        Real next = sub(mul(times(inverse, eigenvalue - 2 * m * (row.total - m)), current),
                        mul(mul(inverse, below), previous));
        below = above;
        previous = current;
        current = out[i] = next;
    }
}

// The sum of coefficient * x[m] * y[total - m]. The recurrence is stable only while the
// coefficients grow, so it starts from both ends and meets where a classical vector would lie.
static inline Complex couple_row(const Couplings *couplings, CouplingRow row, const Complex *x,
                                 const Complex *y) {
    CouplingRow reversed = {row.a, row.b, row.j, -row.total};
    int low = lowest_m(row), last = -lowest_m(reversed) - low;
    if (last == 0)
        return cmul(x[low], y[row.total - low]);
    int casimir = row.j * (row.j + 1);
    int along = casimir + row.a * (row.a + 1) - row.b * (row.b + 1);
    int meet = (casimir == 0 ? 0 : row.total * along / (2 * casimir)) - low;
    meet = meet < 0 ? 0 : meet >= last ? last - 1 : meet;

    Real rising[MAX_BAND_SIZE], falling[MAX_BAND_SIZE];
    run_recurrence(couplings, row, meet + 2, rising);
    run_recurrence(couplings, reversed, last - meet + 1, falling);
    Real shared[2] = {falling[last - meet], falling[last - meet - 1]};
    Real match = quot(dot(rising + meet, shared, 2), dot(shared, shared, 2));

    Complex sum = {ZERO, ZERO};
    Real norm_squared = ZERO;
    for (int i = 0; i <= last; i++) {
        Real coefficient = i <= meet ? rising[i] : mul(match, falling[last - i]);
        sum = cadd(sum, cscale(cmul(x[low + i], y[row.total - low - i]), coefficient));
        norm_squared = add(norm_squared, square(coefficient));
    }
    return cscale(sum, quot(real_of(1), square_root(norm_squared)));
}

// Fills product with [x, y]_j, where j is its degree. Its norm is at most |x| |y|.
static inline void couple(const Couplings *couplings, Band x, Band y, Band product) {
    Complex left[MAX_BAND_SIZE], right[MAX_BAND_SIZE], eta[MAX_SPIN + 1];
    psi_unitary(x, couplings->root_half, left);
    psi_unitary(y, couplings->root_half, right);
    int j = product.l, order = x.l + y.l - j;
    eta[j] = complex_of(ZERO);
    for (int k = 0; k <= j; k++) {
        CouplingRow row = {x.l, y.l, j, k - j};
        Complex sum =
            ctimes(couple_row(couplings, row, left + x.l, right + y.l), alternate(order / 2));
        eta[k] = order % 2 ? times_i(sum) : sum; // i^order makes it real
    }
    psi_unitary_inverse(eta, couplings->root_half, product);
}
