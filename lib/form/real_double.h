// The headers of form/generic/ and invariant/ are written once, in terms of Real. Including this
// file before them makes Real a double; real_mpfr.h makes it MPFR's, and says what each call does.
#pragma once

#include "form/expansion.h"

#include <math.h>

typedef double Real;
#define REAL_NAME(name) name##_double

enum { REAL_TEXT_SIZE = 1 };

static inline Real real_of(double x) {
    return x;
}
static inline Real real_read(Number number, int bits) {
    (void)bits;
    return number.value;
}
static inline double approx(Real x) {
    return x;
}
static inline Number real_write(Real x, int precision, const char text[REAL_TEXT_SIZE]) {
    (void)precision;
    (void)text;
    return (Number){x + 0.0, NULL}; // adding 0 drops the sign of -0
}

static inline Real add(Real x, Real y) {
    return x + y;
}
static inline Real sub(Real x, Real y) {
    return x - y;
}
static inline Real mul(Real x, Real y) {
    return x * y;
}
static inline Real quot(Real x, Real y) {
    return x / y;
}
static inline Real neg(Real x) {
    return -x;
}
static inline Real times(Real x, int factor) {
    return x * factor;
}
static inline Real over(Real x, int divisor) {
    return x / divisor;
}
static inline Real shifted(Real x, int exponent) {
    return ldexp(x, exponent);
}
static inline Real nth_root(Real x, int n) {
    return n == 1 ? x : n == 2 ? sqrt(x) : pow(x, 1.0 / n);
}
static inline bool less(Real x, Real y) {
    return x < y;
}
static inline bool is_zero(Real x) {
    return x == 0;
}
