// The weighted gauges of Section 4.2, which take size out of a group of invariants.
#pragma once

#include "invariant/terms.h"

static inline Real signed_root(Real x, int n) {
    return less(x, ZERO) ? neg(nth_root(neg(x), n)) : nth_root(x, n);
}

// The smooth gauge over the sup-gauge, for terms that hold their roots. Its power p is the least
// for which every p / degree is even (Section 4.2).
static inline Real smooth_factor(const Job *job, int first, Real sup) {
    int p = 2;
    for (int i = first; i < term_count(job); i++)
        for (int step = p; p % (2 * term_at(job, i)->degree) != 0;) // least common multiple
            p += step;
    Real sum = ZERO;
    for (int i = first; i < term_count(job); i++)
        sum = add(sum, power(share(term_at(job, i)->normalized, sup), p));
    return nth_root(sum, p);
}

// Normalizes the terms from first on as one group (equation (17)), by a gauge of at least `least`.
// Returns that gauge.
static inline Real gauge_group(Job *job, int first, Real least) {
    Real gauge = ZERO;
    for (int i = first; i < term_count(job); i++) {
        Term *term = term_at(job, i);
        term->normalized = is_noise(job, term) ? ZERO : signed_root(term->value, term->degree);
        gauge = larger(gauge, magnitude(term->normalized));
    }
    if (job->options->gauge == GAUGE_SMOOTH)
        gauge = mul(gauge, smooth_factor(job, first, gauge));
    gauge = larger(gauge, least);
    for (int i = first; i < term_count(job); i++)
        term_at(job, i)->normalized = share(term_at(job, i)->normalized, gauge);
    return gauge;
}

// The same for a group that depends only on bands of this norm, named for a warning. A gauge of
// faint bands would magnify the error of a mesh to 1, so they get none.
static inline Real gauge_bands(Job *job, int first, Real norm, const char *bands,
                               const char *group) {
    if (!is_faint(job, norm))
        return gauge_group(job, first, ZERO);
    if (!job->doubtful)
        warn(job, ERROR_OTHER,
             "%s vanishes (%.1e of the shape's size), so the gauge of %s is undefined and their "
             "normalized values are given as 0",
             bands, approx(share(norm, job->tuple.reference)), group);
    return ZERO;
}
