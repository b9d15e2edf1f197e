// Lengths, roots and eigenvectors over Real.
#pragma once

#include "form/generic/field.h"
#include "linalg/vec3.h"

static inline Real square_root(Real x) {
    return nth_root(x, 2);
}

// 1, to be computed with at this precision.
static inline Real one_at(int bits) {
    return real_read((Number){1, NULL}, bits);
}

// sqrt(numerator / denominator)
static inline Real surd(int numerator, int denominator, int bits) {
    return square_root(over(times(one_at(bits), numerator), denominator));
}

static inline Real magnitude(Real x) {
    return less(x, ZERO) ? neg(x) : x;
}

static inline Real larger(Real x, Real y) {
    return less(x, y) ? y : x;
}

static inline Real smaller(Real x, Real y) {
    return less(x, y) ? x : y;
}

// x / y, and 0 where y is.
static inline Real share(Real x, Real y) {
    return is_zero(y) ? ZERO : quot(x, y);
}

static inline Real length(const Real *x, int count) {
    return square_root(dot(x, x, count));
}

static inline Real hypotenuse(Real x, Real y) {
    return square_root(add(square(x), square(y)));
}

static inline Real modulus(Complex z) {
    return hypotenuse(z.re, z.im);
}

static inline Vector unit_vector(Vector v) {
    return vector_scale(v, quot(real_of(1), length(v.at, 3)));
}

// The unit vector along the part of v that is orthogonal to the unit vector u.
static inline Vector orthonormal(Vector v, Vector u) {
    return unit_vector(vector_mix(real_of(1), v, neg(vector_dot(u, v)), u));
}

// An n-th root of the unit z: the one nearest to this angle, which must be good to a few digits.
static inline Complex unit_root(Complex z, int n, double angle, int bits) {
    Complex root = cscale((Complex){real_of(cos(angle)), real_of(sin(angle))}, one_at(bits));
    for (int good_bits = 32; good_bits < bits; good_bits *= 2) {
        Complex lower = complex_of(real_of(1));
        for (int i = 1; i < n; i++)
            lower = cmul(lower, root);
        root = cdivide(cadd(ctimes(root, n - 1), cquot(z, lower)), n);
    }
    return root;
}

static inline double argument(Complex z) {
    return atan2(approx(z.im), approx(z.re));
}

static inline Matrix identity_matrix(int bits) {
    Real one = one_at(bits);
    return (Matrix){{{{one, ZERO, ZERO}}, {{ZERO, one, ZERO}}, {{ZERO, ZERO, one}}}};
}

// Turns rows i and j by the angle with this cosine and sine.
static inline void turn_rows(Matrix *m, int i, int j, Complex turn) {
    Vector first = m->row[i];
    m->row[i] = vector_mix(turn.re, first, turn.im, m->row[j]);
    m->row[j] = vector_mix(neg(turn.im), first, turn.re, m->row[j]);
}

// Descending eigenvalues, and the eigenvectors as the rows of a rotation.
typedef struct {
    Real values[3];
    Matrix frame;
} Eigen;

// One step of Jacobi's method, which clears the entry (i, j).
static inline void jacobi_step(Matrix *m, Matrix *frame, int i, int j) {
    Real off = times(m->row[i].at[j], 2), spread = sub(m->row[i].at[i], m->row[j].at[j]);
    Real radius = hypotenuse(spread, off);
    Real tangent = quot(off, less(spread, ZERO) ? sub(spread, radius) : add(spread, radius));
    Real cosine = quot(real_of(1), hypotenuse(real_of(1), tangent));
    Complex turn = {cosine, mul(cosine, tangent)};
    turn_rows(frame, i, j, turn);
    turn_rows(m, i, j, turn);
    *m = transpose(m);
    turn_rows(m, i, j, turn);
    m->row[i].at[j] = m->row[j].at[i] = ZERO;
}

static inline Eigen eigen(Matrix symmetric, int bits) {
    Matrix frame = identity_matrix(bits);
    Real negligible = shifted(square_root(frobenius(&symmetric, &symmetric)), -bits - 8);
    for (int step = 0, quiet = 0; quiet < 3 && step < 90; step++) {
        int i = step % 3, j = (i + 1) % 3;
        quiet = less(negligible, magnitude(symmetric.row[i].at[j])) ? 0 : quiet + 1;
        if (quiet == 0)
            jacobi_step(&symmetric, &frame, i, j);
    }
    Eigen result;
    for (int i = 0; i < 3; i++) {
        int rank = 0;
        for (int j = 0; j < 3; j++)
            rank += j < i ? !less(symmetric.row[j].at[j], symmetric.row[i].at[i])
                          : less(symmetric.row[i].at[i], symmetric.row[j].at[j]);
        result.values[rank] = symmetric.row[i].at[i];
        result.frame.row[rank] = frame.row[i];
    }
    result.frame.row[2] = cross(result.frame.row[0], result.frame.row[1]);
    return result;
}

// The gap between the descending values i and i + 1, over the largest of the three in size.
static inline double relative_gap(const Real values[3], int i) {
    Real largest = larger(magnitude(values[0]), magnitude(values[2]));
    return approx(share(sub(values[i], values[i + 1]), largest));
}

static inline double least_gap(const Real values[3]) {
    return fmax(0, fmin(relative_gap(values, 0), relative_gap(values, 1)));
}

// The singular values of m, with its right singular vectors.
static inline Eigen singular_values(const Matrix *m, int bits) {
    Matrix columns = transpose(m);
    Eigen result = eigen(row_products(&columns, &columns), bits);
    for (int i = 0; i < 3; i++)
        result.values[i] = length(apply(m, result.frame.row[i]).at, 3);
    return result;
}
