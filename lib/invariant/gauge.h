// The weighted gauges of Section 4.2, which take size out of a group of invariants.
#pragma once

#include "invariant/terms.h"

static inline Real signed_root(Real x, int n) {
    return less(x, ZERO) ? neg(nth_root(neg(x), n)) : nth_root(x, n);
}

// The smooth gauge over the sup-gauge, for terms that hold their roots. Its power p is the least
// for which every p / degree is even (Section 4.2).
static inline Real smooth_factor(const TermSet *set, int first, Real sup) {
    int p = 2;
    for (int i = first; i < term_count(set); i++)
        for (int step = p; p % (2 * term_at(set, i)->degree) != 0;) // least common multiple
            p += step;
    Real sum = ZERO;
    for (int i = first; i < term_count(set); i++)
        sum = add(sum, power(share(term_at(set, i)->normalized, sup), p));
    return nth_root(sum, p);
}

// Normalizes the terms from first on as one group (equation (17)), by a gauge of at least `least`.
// Returns that gauge.
static inline Real gauge_group(TermSet *set, int first, Real least) {
    Real gauge = ZERO;
    for (int i = first; i < term_count(set); i++) {
        Term *term = term_at(set, i);
        term->normalized = is_noise(set, term) ? ZERO : signed_root(term->value, term->degree);
        gauge = larger(gauge, magnitude(term->normalized));
    }
    if (set->options->gauge == GAUGE_SMOOTH)
        gauge = mul(gauge, smooth_factor(set, first, gauge));
    gauge = larger(gauge, least);
    for (int i = first; i < term_count(set); i++)
        term_at(set, i)->normalized = share(term_at(set, i)->normalized, gauge);
    return gauge;
}

// The same for a group that depends only on bands of this norm, named for a warning. A gauge of
// negligible bands would magnify the error of a mesh to 1, so they get none.
static inline Real gauge_bands(TermSet *set, int first, Real norm, const char *bands,
                               const char *group) {
    if (!is_negligible(set, norm))
        return gauge_group(set, first, ZERO);
    if (!set->needs_mpfr)
        warn(set, ERROR_OTHER,
             "%s vanishes (%.1e of the shape's size), so the gauge of %s is undefined and their "
             "normalized values are given as 0",
             bands, approx(share(norm, set->tuple.reference)), group);
    return ZERO;
}
