// Maxwell axes (Corollary 3.10): the roots of a band's form, which come in antipodal pairs.
// Aberth's iteration follows one root t = z1 / z0 of each pair, the one in the unit disc, so no
// power of t overflows and a root at infinity is no special case.
#pragma once

#include "form/generic/psi.h"

#include <stdlib.h>

// The form as a polynomial in t, and its l roots.
typedef struct {
    int l, bits;
    int exponent; // the true form is 2^exponent times this one
    Complex b[MAX_BAND_SIZE];
    Real sizes[MAX_BAND_SIZE]; // |b|
    Complex t[MAX_SPIN];
} Roots;

typedef struct {
    Complex value, slope;
    Real rounding; // of value
} FormValue;

static inline FormValue evaluate_form(const Roots *roots, Complex t) {
    FormValue at = {0};
    Real radius = modulus(t);
    for (int k = 2 * roots->l; k >= 0; k--) {
        at.slope = cadd(cmul(at.slope, t), at.value);
        at.value = cadd(cmul(at.value, t), roots->b[k]);
        at.rounding = add(mul(at.rounding, radius), roots->sizes[k]);
    }
    at.rounding = shifted(at.rounding, 2 - roots->bits);
    return at;
}

// Point i of a spiral that spreads count points evenly over the hemisphere.
static inline Complex spiral_point(int i, int count, int bits) {
    double z = (i + 0.4) / count, radius = sqrt((1 - z) / (1 + z));
    double angle = 0.7 + i * PI * (3 - sqrt(5));
    return cscale((Complex){real_of(radius * cos(angle)), real_of(radius * sin(angle))},
                  one_at(bits));
}

// False if the band is zero or constant, and so has no roots.
static inline bool roots_init(Roots *roots, Band x, int bits) {
    if (x.l < 1)
        return false;
    Real storage[MAX_BAND_SIZE];
    for (int k = 0; k < band_size(x.l); k++)
        storage[k] = x.c[k - x.l];
    *roots = (Roots){.l = x.l, .bits = bits};
    roots->exponent = take_out_exponent(storage, band_size(x.l));
    psi(band_in(storage, x.l), bits, roots->b);
    for (int k = 0; k <= 2 * x.l; k++) {
        roots->b[k] = cscale(roots->b[k], binomial(2 * x.l, k, bits));
        roots->sizes[k] = modulus(roots->b[k]);
    }
    for (int i = 0; i < x.l; i++)
        roots->t[i] = spiral_point(i, x.l, bits);
    return !is_zero(band_norm(band_in(storage, x.l)));
}

// The sum of 1 / (t_i - s) over the other 2l - 1 roots s.
static inline Complex repulsion(const Roots *roots, int i) {
    Complex sum = {ZERO, ZERO}, one = complex_of(real_of(1));
    for (int k = 0; k < roots->l; k++) {
        Complex apart = csub(roots->t[i], roots->t[k]), mirrored = conjugate(roots->t[k]);
        Complex from_antipode = cadd(cmul(roots->t[i], mirrored), one);
        if (!is_zero(modulus_squared(apart)))
            sum = cadd(sum, cquot(one, apart));
        if (!is_zero(modulus_squared(from_antipode)))
            sum = cadd(sum, cquot(mirrored, from_antipode));
    }
    return sum;
}

static inline void aberth_step(Roots *roots, int i, const FormValue *at) {
    Complex divisor = csub(at->slope, cmul(at->value, repulsion(roots, i)));
    if (is_zero(modulus_squared(divisor)))
        return;
    Complex t = csub(roots->t[i], cquot(at->value, divisor));
    Real size = modulus_squared(t);
    roots->t[i] = less(real_of(1), size) ? cscale(t, quot(real_of(-1), size)) : t;
}

// Moves the roots until rounding stops them. Returns a first-order bound on their error.
static inline Real refine_roots(Roots *roots) {
    int polar = 0; // zero coefficients are exact roots at the poles
    for (; polar < roots->l && is_zero(roots->sizes[polar]); polar++)
        roots->t[polar] = complex_of(ZERO);
    bool settled[MAX_SPIN] = {false};
    Real error = ZERO;
    for (int sweep = 0, moving = roots->l - polar; moving > 0; sweep++) {
        if (sweep == 500 + roots->bits)
            return real_of(1);
        for (int i = polar; i < roots->l; i++) {
            if (settled[i])
                continue;
            FormValue at = evaluate_form(roots, roots->t[i]);
            if (less(times(at.rounding, 2 + roots->l / 8), modulus(at.value))) {
                aberth_step(roots, i, &at);
                continue;
            }
            settled[i] = true;
            moving--;
            Real noise = larger(at.rounding, modulus(at.value));
            error = larger(error, share(noise, larger(modulus(at.slope), noise)));
        }
    }
    return error;
}

// Lemma 3.3. Of the two directions, the one whose last coordinate clear of 0 is positive.
static inline Vector axis_of_root(Complex t, int bits) {
    Real size = modulus_squared(t), one = one_at(bits);
    Vector axis = vector_scale((Vector){{times(t.re, -2), times(t.im, -2), sub(one, size)}},
                               quot(one, add(one, size)));
    int last = 2;
    for (; last > 0 && less(magnitude(axis.at[last]), shifted(one, 5 - bits)); last--)
        axis.at[last] = ZERO;
    return less(axis.at[last], ZERO) ? vector_scale(axis, real_of(-1)) : axis;
}

static inline Complex root_of_axis(Vector axis) {
    return cscale((Complex){axis.at[0], axis.at[1]},
                  quot(real_of(-1), add(real_of(1), axis.at[2])));
}

static inline int compare_axes(const void *first, const void *second) {
    const Vector *u = first, *v = second;
    for (int i = 2; i >= 0; i--) {
        double excess = approx(sub(u->at[i], v->at[i]));
        if (fabs(excess) > 1e-13)
            return excess > 0 ? -1 : 1;
    }
    return 0;
}

// By descending z, then y, then x.
static inline void axes_of_roots(const Roots *roots, Vector *axes) {
    for (int i = 0; i < roots->l; i++)
        axes[i] = axis_of_root(roots->t[i], roots->bits);
    qsort(axes, (size_t)roots->l, sizeof *axes, compare_axes);
}

// lambda, where F = lambda Q_a1 ... Q_al: their ratio at a point that is far from the roots.
static inline Real axes_factor(const Roots *roots, const Vector *axes) {
    Real best = ZERO, factor = ZERO;
    for (int i = 0; i <= roots->l; i++) {
        Complex t = spiral_point(i, roots->l + 1, roots->bits), product = complex_of(real_of(1));
        for (int k = 0; k < roots->l; k++) {
            Form q = quadratic_of(axes[k]);
            product =
                cmul(product, cadd(q.a[0], cmul(t, cadd(ctimes(q.a[1], 2), cmul(t, q.a[2])))));
        }
        Real height = quot(modulus(product), power(add(real_of(1), modulus_squared(t)), roots->l));
        if (less(best, height)) {
            best = height;
            factor = cquot(evaluate_form(roots, t).value, product).re;
        }
    }
    return shifted(factor, roots->exponent);
}

// False if the band is zero.
static inline bool find_axes(Band x, int bits, Vector *axes) {
    Roots roots;
    if (!roots_init(&roots, x, bits))
        return false;
    refine_roots(&roots);
    axes_of_roots(&roots, axes);
    return true;
}
