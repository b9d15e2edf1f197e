// Real as an MPFR number that holds its own digits, so that it is passed, copied and forgotten like
// a double. A result has the larger precision of its operands. See also real_double.h.
#pragma once

#include "form/expansion.h"

#include <gmp.h>

enum { REAL_TEXT_SIZE = MAX_PRECISION / 3 + 32 };

// Zeroed memory is the number 0.
typedef struct {
    int bits, kind;
    long exponent;
    mp_limb_t limbs[MAX_WORKING_BITS / GMP_NUMB_BITS];
} Real;

// For a function that is compiled with each kind of Real, and called from outside.
#define REAL_NAME(name) name##_mpfr

// A constant, which takes its precision from the numbers that it meets.
Real real_of(double x);
Real real_read(Number number, int bits);
double approx(Real x);
// Unless precision is DOUBLE_PRECISION, it writes that many bits' worth of digits to text.
Number real_write(Real x, int precision, char text[REAL_TEXT_SIZE]);

Real add(Real x, Real y);
Real sub(Real x, Real y);
Real mul(Real x, Real y);
Real quot(Real x, Real y);
Real neg(Real x);
Real times(Real x, int factor);
Real over(Real x, int divisor);
Real shifted(Real x, int exponent); // x 2^exponent
Real nth_root(Real x, int n);
bool less(Real x, Real y);
bool is_zero(Real x);
