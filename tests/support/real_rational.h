// Real as an exact rational, for the parts of form/generic/ that need only a field.
#pragma once

#include "support/check.h"

#include <gmp.h>

// NULL is 0. The numbers live until the test ends.
typedef mpq_ptr Real;

static inline Real real_of(double x) {
    static Pool pool;
    Real number = pool_new(&pool, 1, sizeof(mpq_t));
    CHECK(number);
    mpq_init(number);
    mpq_set_d(number, x);
    return number;
}

static inline Real exactly(void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr), Real x, Real y) {
    Real result = real_of(0);
    operation(result, x ? x : real_of(0), y ? y : real_of(0));
    return result;
}

static inline Real add(Real x, Real y) {
    return exactly(mpq_add, x, y);
}
static inline Real sub(Real x, Real y) {
    return exactly(mpq_sub, x, y);
}
static inline Real mul(Real x, Real y) {
    return exactly(mpq_mul, x, y);
}
static inline Real quot(Real x, Real y) {
    return exactly(mpq_div, x, y);
}
static inline Real neg(Real x) {
    return sub(NULL, x);
}
static inline Real times(Real x, int factor) {
    return mul(x, real_of(factor));
}
static inline Real over(Real x, int divisor) {
    return quot(x, real_of(divisor));
}
static inline bool is_zero(Real x) {
    return !x || mpq_sgn(x) == 0;
}
static inline bool equal(Real x, Real y) {
    return is_zero(sub(x, y));
}

#include "base/random.h"
#include "invariant/core/classical.h"

static inline bool cequal(Complex z, Complex w) {
    return equal(z.re, w.re) && equal(z.im, w.im);
}

static inline bool is_real(Complex z, Real x) {
    return cequal(z, complex_of(x));
}

static inline Real random_rational(Random *random) {
    Real size = over(real_of(1 + random_below(random, 40)), 1 + random_below(random, 7));
    return times(size, alternate(random_below(random, 2)));
}

static inline Complex random_complex(Random *random) {
    Real re = random_rational(random);
    return (Complex){re, random_rational(random)};
}

static inline Vector random_vector(Random *random) {
    Vector v;
    for (int i = 0; i < 3; i++)
        v.at[i] = random_rational(random);
    return v;
}

static inline Vector basis_vector(int axis) {
    Vector v = {0};
    v.at[axis] = real_of(1);
    return v;
}

// Q_a1 ... Q_al
static inline Form form_of_axes(const Vector *axes, int l) {
    Form form = {0, {complex_of(real_of(1))}};
    for (int i = 0; i < l; i++) {
        Form factor = quadratic_of(axes[i]);
        form = transvectant(&form, &factor, 0);
    }
    return form;
}

static inline void add_form(Form *sum, Real weight, Form form) {
    sum->degree = form.degree;
    for (int k = 0; k <= form.degree; k++)
        sum->a[k] = cadd(sum->a[k], cscale(form.a[k], weight));
}
