// Rotating bands by substituting an element of SU(2) in their forms (Theorem 3.8(ii)).
#pragma once

#include "form/generic/psi.h"

// z0 -> alpha z0 + beta z1, z1 -> -conj(beta) z0 + conj(alpha) z1
typedef struct {
    Complex alpha, beta;
} Spinor;

static inline Complex complex_square_root(Complex z, int bits) {
    Real size = modulus(z);
    Complex direction = cscale(z, quot(real_of(1), size));
    return cscale(unit_root(direction, 2, argument(z) / 2, bits), square_root(size));
}

// The g with v(g z) = E v(z), where the columns of E are the rows of frame. It follows from
// 2 z0^2 = v_1 - i v_2.
static inline Spinor spinor_of_frame(const Matrix *frame, int bits) {
    Complex w[3];
    for (int k = 0; k < 3; k++)
        w[k] = cdivide((Complex){frame->row[k].at[0], neg(frame->row[k].at[1])}, 2);
    Complex alpha_squared = cadd(times_i(w[1]), w[0]), beta_squared = csub(times_i(w[1]), w[0]);
    if (less(modulus_squared(alpha_squared), modulus_squared(beta_squared))) {
        Complex beta = complex_square_root(beta_squared, bits);
        return (Spinor){cquot(w[2], beta), beta};
    }
    Complex alpha = complex_square_root(alpha_squared, bits);
    return (Spinor){alpha, cquot(w[2], alpha)};
}

// The matrix of a substitution on the orthonormal monomials of one degree.
typedef struct {
    Spinor g;
    int degree, stride;
    Complex *entries; // row k is the image of monomial k; row and column -1 exist and are zero
    Real roots[MAX_BAND_SIZE];
} Substitution;

// Risbo's recursion, which multiplies by z0 and z1 together and so stays unitary to rounding. The
// columns past the middle follow from the others, and are never needed.
static inline void raise_degree(Substitution *d, int last_column) {
    d->degree++;
    int n = d->degree;
    Complex minus_beta = ctimes(conjugate(d->g.beta), -1), alpha = conjugate(d->g.alpha);
    for (int k = n; k >= 0; k--) {
        Complex *row = d->entries + k * d->stride, *above = row - d->stride;
        Real keep = over(d->roots[n - k], n), lower = over(d->roots[k], n);
        Complex g00 = cscale(d->g.alpha, keep), g01 = cscale(d->g.beta, keep);
        Complex g10 = cscale(minus_beta, lower), g11 = cscale(alpha, lower);
        for (int i = n < last_column ? n : last_column; i >= 0; i--) {
            Complex by_z0 = cadd(cmul(g00, row[i]), cmul(g10, above[i]));
            Complex by_z1 = cadd(cmul(g01, row[i - 1]), cmul(g11, above[i - 1]));
            row[i] = cadd(cscale(by_z0, d->roots[n - i]), cscale(by_z1, d->roots[i]));
        }
    }
}

static inline void substitute(const Substitution *d, Real root_half, Band x) {
    Complex eta[MAX_BAND_SIZE], image[MAX_SPIN + 1];
    psi_unitary(x, root_half, eta);
    for (int i = 0; i <= x.l; i++) {
        image[i] = complex_of(ZERO);
        for (int k = 0; k <= 2 * x.l; k++)
            image[i] = cadd(image[i], cmul(eta[k], d->entries[k * d->stride + i]));
    }
    psi_unitary_inverse(image, root_half, x);
}

// Rewrites the bands in the coordinates whose axes are the rows of frame.
static inline bool rotate_bands(const Band *bands, int count, const Matrix *frame, int bits,
                                Error *err) {
    SCOPED_POOL(scratch);
    int top = 0;
    for (int i = 0; i < count; i++)
        top = bands[i].l > top ? bands[i].l : top;
    Substitution d = {.g = spinor_of_frame(frame, bits), .stride = top + 2};
    Complex *padded = POOL_NEW(scratch, Complex, (2 * top + 2) * d.stride);
    if (!padded)
        return out_of_memory(err);
    d.entries = padded + d.stride + 1;
    d.entries[0] = complex_of(real_of(1));
    for (int k = 0; k <= 2 * top; k++)
        d.roots[k] = surd(k, 1, bits);
    Real root_half = surd(1, 2, bits);
    for (int l = 1; l <= top; l++) {
        raise_degree(&d, top);
        raise_degree(&d, top);
        for (int i = 0; i < count; i++)
            if (bands[i].l == l)
                substitute(&d, root_half, bands[i]);
    }
    return true;
}
