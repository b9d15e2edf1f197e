// The paper's invariants of bands 1 to 3 (Section 4.4), unphased.
#pragma once

#include "form/generic/transvectant.h"

// Those of Theorem 4.9, but for f0.
typedef struct {
    Real a2, trQ2, detQ, aQa, aQ2a, eps;
} PairInvariants;

static inline PairInvariants pair_invariants(Vector a, const Matrix *q) {
    Vector qa = apply(q, a);
    Matrix krylov = {{a, qa, apply(q, qa)}};
    return (PairInvariants){.a2 = vector_dot(a, a),
                            .trQ2 = frobenius(q, q),
                            .detQ = determinant(q),
                            .aQa = vector_dot(a, qa),
                            .aQ2a = vector_dot(qa, qa),
                            .eps = determinant(&krylov)};
}

static inline Complex complex_determinant(const Complex *u, const Complex *v, const Complex *w) {
    Complex sum = {ZERO, ZERO};
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        sum = cadd(sum, cmul(u[i], csub(cmul(v[j], w[k]), cmul(v[k], w[j]))));
    }
    return sum;
}

// I and J of equation (19).
static inline Complex quartic_I(const Form *f) {
    return cdivide(pairing(f, f), 2);
}

static inline Complex quartic_J(const Form *f) {
    return complex_determinant(f->a, f->a + 1, f->a + 2);
}

enum { SEXTIC_J2, SEXTIC_J4, SEXTIC_J6, SEXTIC_J10, SEXTIC_R, SEXTIC_COUNT };

static const int SEXTIC_DEGREES[SEXTIC_COUNT] = {2, 4, 6, 10, 15};

static inline Complex combination(const int *weights, const Complex *terms, int count) {
    Complex sum = {ZERO, ZERO};
    for (int i = 0; i < count; i++)
        sum = cadd(sum, ctimes(terms[i], weights[i]));
    return sum;
}

// Igusa's invariants (equation (21)) from Clebsch's A, B, C and D.
static inline void igusa_invariants(Complex a, Complex b, Complex c, Complex d, Complex *out) {
    Complex a2 = cmul(a, a), a3 = cmul(a2, a), ab = cmul(a, b);
    Complex j4 = combination((int[]){6, -25}, (Complex[]){a2, b}, 2);
    Complex j6 = combination((int[]){6, -75, -250}, (Complex[]){a3, ab, c}, 3);
    Complex j10 = combination(
        (int[]){384, -6000, -10000, 18750, 37500, 28125},
        (Complex[]){cmul(a3, a2), cmul(a3, b), cmul(a2, c), cmul(ab, b), cmul(b, c), d}, 6);
    out[SEXTIC_J2] = ctimes(a, -15);
    out[SEXTIC_J4] = cdivide(ctimes(j4, 45), 16);
    out[SEXTIC_J6] = cdivide(ctimes(j6, 45), 32);
    out[SEXTIC_J10] = cdivide(ctimes(j10, -81), 2048);
}

// J2 to J10, and the skew invariant with the factor of equation (26).
static inline void sextic_invariants(const Form *f, Complex out[SEXTIC_COUNT]) {
    Form theta = transvectant(f, f, 4), hessian = transvectant(&theta, &theta, 2);
    Form y1 = transvectant(f, &theta, 4), y2 = transvectant(&theta, &y1, 2);
    Form y3 = transvectant(&theta, &y2, 2);
    igusa_invariants(pairing(f, f), pairing(&theta, &theta), pairing(&theta, &hessian),
                     pairing(&y3, &y1), out);
    Complex skew = complex_determinant(y1.a, y2.a, y3.a);
    out[SEXTIC_R] = cdivide(ctimes(ctimes(skew, 19683), 9765625), 512); // 3^9 5^10 / 2^9
}

static inline Complex joint_P123(const Form *f1, const Form *f2, const Form *f3) {
    Form jacobian = transvectant(f1, f2, 1), theta = transvectant(f3, f3, 4);
    return pairing(&jacobian, &theta);
}
