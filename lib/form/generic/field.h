// Complex numbers, vectors and matrices over Real. Only field operations appear here, in
// transvectant.h and in invariant/core/classical.h, so the tests also run them on exact rationals.
#pragma once

static const Real ZERO;

static inline Real square(Real x) {
    return mul(x, x);
}

static inline Real power(Real x, int n) {
    Real result = real_of(1);
    for (; n > 0; n /= 2, x = square(x))
        if (n % 2)
            result = mul(result, x);
    return result;
}

static inline Real dot(const Real *x, const Real *y, int count) {
    Real sum = ZERO;
    for (int i = 0; i < count; i++)
        sum = add(sum, mul(x[i], y[i]));
    return sum;
}

// (-1)^n
static inline int alternate(int n) {
    return n % 2 ? -1 : 1;
}

typedef struct {
    Real re, im;
} Complex;

static inline Complex complex_of(Real x) {
    return (Complex){x, ZERO};
}

static inline Complex cadd(Complex z, Complex w) {
    return (Complex){add(z.re, w.re), add(z.im, w.im)};
}

static inline Complex csub(Complex z, Complex w) {
    return (Complex){sub(z.re, w.re), sub(z.im, w.im)};
}

static inline Complex cmul(Complex z, Complex w) {
    return (Complex){sub(mul(z.re, w.re), mul(z.im, w.im)), add(mul(z.re, w.im), mul(z.im, w.re))};
}

static inline Complex cscale(Complex z, Real factor) {
    return (Complex){mul(z.re, factor), mul(z.im, factor)};
}

static inline Complex ctimes(Complex z, int factor) {
    return (Complex){times(z.re, factor), times(z.im, factor)};
}

static inline Complex cdivide(Complex z, int divisor) {
    return (Complex){over(z.re, divisor), over(z.im, divisor)};
}

static inline Complex conjugate(Complex z) {
    return (Complex){z.re, neg(z.im)};
}

static inline Complex times_i(Complex z) {
    return (Complex){neg(z.im), z.re};
}

static inline Real modulus_squared(Complex z) {
    return add(square(z.re), square(z.im));
}

static inline Complex cquot(Complex z, Complex w) {
    return cscale(cmul(z, conjugate(w)), quot(real_of(1), modulus_squared(w)));
}

typedef struct {
    Real at[3];
} Vector;

typedef struct {
    Vector row[3];
} Matrix;

static inline Real vector_dot(Vector u, Vector v) {
    return dot(u.at, v.at, 3);
}

static inline Vector vector_scale(Vector v, Real factor) {
    return (Vector){{mul(v.at[0], factor), mul(v.at[1], factor), mul(v.at[2], factor)}};
}

// s u + t v
static inline Vector vector_mix(Real s, Vector u, Real t, Vector v) {
    for (int i = 0; i < 3; i++)
        u.at[i] = add(mul(s, u.at[i]), mul(t, v.at[i]));
    return u;
}

static inline Vector cross(Vector u, Vector v) {
    Vector w;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        w.at[i] = sub(mul(u.at[j], v.at[k]), mul(u.at[k], v.at[j]));
    }
    return w;
}

static inline Real determinant(const Matrix *m) {
    return vector_dot(m->row[0], cross(m->row[1], m->row[2]));
}

static inline Vector apply(const Matrix *m, Vector v) {
    return (Vector){{vector_dot(m->row[0], v), vector_dot(m->row[1], v), vector_dot(m->row[2], v)}};
}

static inline Matrix transpose(const Matrix *m) {
    Matrix result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.row[i].at[j] = m->row[j].at[i];
    return result;
}

// a b^T
static inline Matrix row_products(const Matrix *a, const Matrix *b) {
    return (Matrix){{apply(b, a->row[0]), apply(b, a->row[1]), apply(b, a->row[2])}};
}

// tr(a b^T)
static inline Real frobenius(const Matrix *a, const Matrix *b) {
    Real sum = ZERO;
    for (int i = 0; i < 3; i++)
        sum = add(sum, vector_dot(a->row[i], b->row[i]));
    return sum;
}
