// Covariants: bands that are polynomials in a shape's coefficients and turn with it. Each keeps
// track of its size and its sensitivity, from which the invariants among them are normalized.
#pragma once

#include "invariant/terms.h"

// The relative change of a shape below which a covariant's direction counts for less and less. It
// is a few times the error of a mesh.
static const double SOFTENING = 1e-3;

typedef struct {
    char name[INVARIANT_NAME_SIZE];
    Band band;
    int degree;
    bool odd; // it changes sign in the mirror
    Real norm;
    Real slack;   // as for a Term
    Real blur;    // the most that a change of SOFTENING adds to it, roughly
    Real reach;   // the norm, kept from 0 by the blur
    Real ceiling; // no less than the norm, and homogeneous like it
} Covariant;

static inline void measure(Covariant *x) {
    x->norm = band_norm(x->band);
    x->reach = hypotenuse(x->norm, x->blur);
}

// A band of the shape (degree 1) or a contraction of two (degree 2), still without a name.
static inline Covariant basic_covariant(const Job *job, Band band, int degree, bool odd) {
    Covariant x = {
        .band = band, .degree = degree, .odd = odd, .slack = power(job->tuple.reference, degree)};
    x.blur = mul(real_of(SOFTENING), x.slack);
    measure(&x);
    x.ceiling = hypotenuse(x.norm, x.slack);
    return x;
}

static inline Real joint_slack(const Covariant *x, const Covariant *y) {
    return add(mul(x->norm, y->slack), mul(x->slack, y->norm));
}

// Adds <x, y>. Its normalized value is the softened cosine of their angle, or for <x, x> the norm
// over its ceiling. Unlike a root, neither magnifies noise about zero.
static inline void add_inner_product(Job *job, const Covariant *x, const Covariant *y) {
    Term term = {.name = "c",
                 .degree = x->degree + y->degree,
                 .parity = parity_of(x->odd + y->odd),
                 .value = band_dot(x->band, y->band),
                 .slack = joint_slack(x, y)};
    extend_name(term.name, x->name);
    extend_name(term.name, y->name);
    if (!is_noise(job, &term))
        term.normalized =
            x == y ? share(x->norm, x->ceiling) : share(term.value, mul(x->reach, y->reach));
    add_term(job, term);
}
