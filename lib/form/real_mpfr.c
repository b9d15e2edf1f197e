#include "form/real_mpfr.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>

typedef int (*Binary)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
typedef int (*WithInteger)(mpfr_ptr, mpfr_srcptr, long, mpfr_rnd_t);

// MPFR's view of x, which shares its limbs.
static mpfr_ptr view(mpfr_t number, Real *x) {
    if (x->bits == 0)
        *x = (Real){.bits = DBL_MANT_DIG, .kind = MPFR_ZERO_KIND};
    (mpfr_custom_init_set)(number, x->kind, x->exponent, x->bits, x->limbs);
    return number;
}

// A view for MPFR to write to; `keep` then completes x.
static mpfr_ptr blank(mpfr_t number, Real *x, int bits) {
    x->bits = bits > DBL_MANT_DIG ? bits : DBL_MANT_DIG;
    x->kind = MPFR_ZERO_KIND;
    x->exponent = 0;
    return view(number, x);
}

static Real keep(mpfr_t number, Real *x) {
    x->kind = (mpfr_custom_get_kind)(number);
    x->exponent = (mpfr_custom_get_exp)(number);
    return *x;
}

static Real binary(Binary operation, Real *x, Real *y) {
    Real result;
    mpfr_t out, left, right;
    operation(blank(out, &result, x->bits > y->bits ? x->bits : y->bits), view(left, x),
              view(right, y), MPFR_RNDN);
    return keep(out, &result);
}

static Real with_integer(WithInteger operation, Real *x, int integer) {
    Real result;
    mpfr_t out, in;
    operation(blank(out, &result, x->bits), view(in, x), integer, MPFR_RNDN);
    return keep(out, &result);
}

// MPFR keeps scratch for each thread, which the end of a worker would leak.
static void drop_scratch(void) {
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

Real real_of(double x) {
    return real_read((Number){x, NULL}, DBL_MANT_DIG);
}

Real real_read(Number number, int bits) {
    Real result;
    mpfr_t out;
    blank(out, &result, bits);
    if (number.digits) {
        mpfr_strtofr(out, number.digits, NULL, 10, MPFR_RNDN);
        drop_scratch();
    } else {
        mpfr_set_d(out, number.value, MPFR_RNDN);
    }
    return keep(out, &result);
}

double approx(Real x) {
    mpfr_t in;
    return mpfr_get_d(view(in, &x), MPFR_RNDN);
}

Number real_write(Real x, int precision, char text[REAL_TEXT_SIZE]) {
    if (is_zero(x))
        return (Number){0, precision == DOUBLE_PRECISION ? NULL : "0"};
    if (precision == DOUBLE_PRECISION)
        return (Number){approx(x), NULL};
    mpfr_t in;
    int digits = (int)ceil(precision * log10(2));
    mpfr_snprintf(text, REAL_TEXT_SIZE, "%.*Re", digits, view(in, &x));
    drop_scratch();
    return (Number){approx(x), text};
}

Real add(Real x, Real y) {
    return binary(mpfr_add, &x, &y);
}

Real sub(Real x, Real y) {
    return binary(mpfr_sub, &x, &y);
}

Real mul(Real x, Real y) {
    return binary(mpfr_mul, &x, &y);
}

Real quot(Real x, Real y) {
    return binary(mpfr_div, &x, &y);
}

Real neg(Real x) {
    x.kind = -x.kind;
    return x;
}

Real times(Real x, int factor) {
    return with_integer(mpfr_mul_si, &x, factor);
}

Real over(Real x, int divisor) {
    return with_integer(mpfr_div_si, &x, divisor);
}

Real shifted(Real x, int exponent) {
    return with_integer(mpfr_mul_2si, &x, exponent);
}

Real nth_root(Real x, int n) {
    Real result;
    mpfr_t out, in;
    if (n == 2) {
        mpfr_sqrt(blank(out, &result, x.bits), view(in, &x), MPFR_RNDN);
    } else {
        mpfr_rootn_ui(blank(out, &result, x.bits), view(in, &x), (unsigned long)n, MPFR_RNDN);
        drop_scratch();
    }
    return keep(out, &result);
}

bool less(Real x, Real y) {
    mpfr_t left, right;
    return mpfr_less_p(view(left, &x), view(right, &y));
}

bool is_zero(Real x) {
    return x.bits == 0 || x.kind == MPFR_ZERO_KIND || x.kind == -MPFR_ZERO_KIND;
}
