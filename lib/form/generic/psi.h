// Bands, and the correspondence Psi between them and binary forms (Theorem 3.8).
#pragma once

#include "base/limits.h"
#include "form/expansion.h"
#include "form/generic/metric.h"
#include "form/generic/transvectant.h"

#include <float.h>
#include <string.h>

// The covariants of a vector function reach one band further than its coefficients.
enum { MAX_SPIN = MAX_DEGREE + 1, MAX_BAND_SIZE = 2 * MAX_SPIN + 1 };

// The coefficients c[-l] to c[l].
typedef struct {
    int l;
    Real *c;
} Band;

static inline int band_size(int l) {
    return 2 * l + 1;
}

static inline Band band_in(Real *storage, int l) {
    return (Band){l, storage + l};
}

static inline Real band_dot(Band x, Band y) {
    return dot(x.c - x.l, y.c - y.l, band_size(x.l));
}

static inline Real band_norm(Band x) {
    return square_root(band_dot(x, x));
}

// Band 1 holds (x2, x3, x1).
static inline Vector band_vector(Band x) {
    return (Vector){{x.c[1], x.c[-1], x.c[0]}};
}

// a, where f_1 = <a, x>.
static inline Vector dipole(Band x, int bits) {
    return vector_scale(band_vector(x), surd(3, 1, bits));
}

// Q, where f_2 = x^T Q x.
static inline Matrix quadrupole(Band x, int bits) {
    Real k = surd(15, 4, bits), z = mul(surd(5, 4, bits), x.c[0]), d = mul(k, x.c[2]);
    Real xy = mul(k, x.c[-2]), yz = mul(k, x.c[-1]), xz = mul(k, x.c[1]);
    return (Matrix){{{{sub(d, z), xy, xz}}, {{xy, neg(add(d, z)), yz}}, {{xz, yz, times(z, 2)}}}};
}

// C(n, k), which outgrows every integer type.
static inline Real binomial(int n, int k, int bits) {
    Real result = one_at(bits);
    for (int i = 1; i <= k && i <= n - k; i++)
        result = over(times(result, n - i + 1), i);
    return result;
}

// The square of the factor by which Psi stretches band l (part iv).
static inline Real psi_stretch(int l, int bits) {
    return times(binomial(2 * l, l, bits), 2 * l + 1);
}

// The factors nu[p] of part iii, with nu[0] that of a_l.
static inline void psi_factors(int l, int bits, Real *nu) {
    Real squared = over(times(one_at(bits), 2 * l + 1), 2);
    nu[0] = square_root(times(squared, 2));
    for (int p = 1; p <= l; p++) {
        squared = over(times(squared, l + p), l - p + 1);
        nu[p] = square_root(squared);
    }
}

// Fills a[l + 1] to a[2l] so that the form is real (part v).
static inline void complete_real_form(Complex *a, int l) {
    for (int p = 1; p <= l; p++)
        a[l + p] = ctimes(conjugate(a[l - p]), alternate(p));
}

// The binomial coefficients a[0] to a[2l].
static inline void psi(Band x, int bits, Complex *a) {
    Real nu[MAX_SPIN + 1];
    psi_factors(x.l, bits, nu);
    for (int p = 0; p <= x.l; p++)
        a[x.l - p] = cscale((Complex){x.c[p], p ? x.c[-p] : ZERO}, nu[p]);
    complete_real_form(a, x.l);
}

static inline void psi_inverse(const Complex *a, int bits, Band x) {
    Real nu[MAX_SPIN + 1];
    psi_factors(x.l, bits, nu);
    for (int p = 0; p <= x.l; p++) {
        x.c[-p] = quot(a[x.l - p].im, nu[p]);
        x.c[p] = quot(a[x.l - p].re, nu[p]);
    }
}

static inline Form form_of_band(Band x, int bits) {
    Form form;
    form.degree = 2 * x.l;
    psi(x, bits, form.a);
    return form;
}

// The unitary Psi in the orthonormal basis of monomials: eta[l + m] is the eta_m of part iii.
static inline void psi_unitary(Band x, Real root_half, Complex *eta) {
    eta[x.l] = complex_of(x.c[0]);
    for (int p = 1; p <= x.l; p++)
        eta[x.l - p] = cscale((Complex){x.c[p], x.c[-p]}, root_half);
    complete_real_form(eta, x.l);
}

// Reads eta[0] to eta[l].
static inline void psi_unitary_inverse(const Complex *eta, Real root_half, Band x) {
    Real root_two = times(root_half, 2);
    x.c[0] = eta[x.l].re;
    for (int p = 1; p <= x.l; p++) {
        x.c[p] = mul(eta[x.l - p].re, root_two);
        x.c[-p] = mul(eta[x.l - p].im, root_two);
    }
}

// Entry j of a row of a double form (Corollary 4.3), from that row of the forms of x, y and z.
static inline Complex double_form_entry(const Complex xyz[3], int j) {
    return j == 1 ? xyz[2] : cadd(ctimes(xyz[0], 1 - j), times_i(xyz[1]));
}

static inline Complex stored_entry(const Expansion *forms, int row, int j, int bits) {
    return (Complex){real_read(expansion_at(forms, row, 2 * j), bits),
                     real_read(expansion_at(forms, row, 2 * j + 1), bits)};
}

// a_k of one channel of stored forms, where row is l^2 + k. It undoes double_form_entry.
static inline Complex stored_form_coefficient(const Expansion *forms, int channel, int row,
                                              int bits) {
    if (!forms->model->is_vector)
        return stored_entry(forms, row, channel, bits);
    if (channel == 2)
        return stored_entry(forms, row, 1, bits);
    Complex first = stored_entry(forms, row, 0, bits), last = stored_entry(forms, row, 2, bits);
    return channel == 0 ? cdivide(csub(first, last), 2) : cdivide(times_i(cadd(first, last)), -2);
}

// Fills x with its band of one channel, whether that is stored as coefficients or as a form.
static inline void read_band(const Expansion *shape, int channel, int bits, Band x) {
    int first = x.l * x.l;
    if (!shape->forms) {
        for (int k = 0; k < band_size(x.l); k++)
            x.c[k - x.l] = real_read(expansion_at(shape, first + k, channel), bits);
        return;
    }
    Complex a[MAX_SPIN + 1];
    for (int k = 0; k <= x.l; k++)
        a[k] = stored_form_coefficient(shape, channel, first + k, bits);
    psi_inverse(a, bits, x);
}

// Scales the values exactly, so that the largest is near 1 and no power of it overflows. Returns
// the exponent of 2 that was taken out.
static inline int take_out_exponent(Real *values, int count) {
    double largest = DBL_MIN;
    for (int i = 0; i < count; i++) {
        double size = fabs(approx(values[i]));
        largest = size > largest ? size : largest;
    }
    int exponent = ilogb(largest);
    Real factor = shifted(real_of(1), -exponent);
    for (int i = 0; i < count; i++)
        values[i] = mul(values[i], factor);
    return exponent;
}

static inline Number written(NumberWriter *writer, Real x) {
    char text[REAL_TEXT_SIZE] = "";
    Number number = real_write(x, writer->precision.printed, text);
    writer->overflowed |= !isfinite(number.value);
    if (number.digits) {
        number.digits = pool_text(writer->pool, number.digits, strlen(number.digits));
        writer->no_memory |= !number.digits;
    }
    return number;
}
