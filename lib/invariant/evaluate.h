// Each set of invariants, from a shape to the sink.
#pragma once

#include "base/random.h"
#include "invariant/complete/joint.h"
#include "invariant/frame/coordinates.h"
#include "invariant/spectra.h"
#include "orbit/maxfilter.h"

static inline void add_core(TermSet *set) {
    if (set->tuple.model->is_vector)
        add_vector_core(set);
    else
        add_scalar_core(set);
}

// Replaces the terms by random combinations of them (Proposition 6.5). The normalized value is the
// cosine between the weights and the terms' own normalized values.
static inline bool project_terms(TermSet *set, Error *err) {
    int count = term_count(set);
    Real *values = POOL_RAW(set->scratch, Real, 3 * count);
    if (!values)
        return out_of_memory(err);
    Real *normalized = values + count, *weights = normalized + count;
    for (int i = 0; i < count; i++) {
        const Term *term = term_at(set, i);
        Real value = true_value(set, term);
        values[i] = is_zero(term->unit) ? value : quot(value, term->unit);
        normalized[i] = term->normalized;
    }
    buffer_truncate(set->terms, 0);
    Real size = length(normalized, count);
    Random random = {set->options->seed};
    for (int k = 1; k <= maxfilter_count(set->tuple.model, set->tuple.degree); k++) {
        for (int i = 0; i < count; i++)
            weights[i] =
                real_read((Number){2 * random_uniform(&random) - 1, NULL}, set->tuple.bits);
        Term term = {.parity = PARITY_NONE,
                     .value = dot(weights, values, count),
                     .normalized =
                         share(dot(weights, normalized, count), mul(size, length(weights, count)))};
        add_named(set, term, "proj_L%d_%d", set->tuple.degree, k);
    }
    return true;
}

static inline bool add_projected(TermSet *set, Error *err) {
    add_core(set);
    if (!set->tuple.model->is_vector && set->tuple.degree >= 2)
        add_bispectrum(set);
    return add_complete(set, err) && buffer_ok(set->terms, err) && project_terms(set, err);
}

// The search over rotations is in doubles, whatever Real is.
static inline bool add_maxfilter(TermSet *set, Error *err) {
    const Tuple *tuple = &set->tuple;
    int count = maxfilter_count(tuple->model, tuple->degree);
    double *values = POOL_RAW(set->scratch, double, count);
    Coef coef;
    if (!values || !coef_init(&coef, tuple->model, tuple->degree, set->scratch, err))
        return out_of_memory(err);
    for (int i = 0; i < tuple_size(tuple); i++)
        coef.values[i] = approx(tuple->values[i]);
    if (!maxfilter_evaluate(values, &coef, set->options->seed, err))
        return false;
    for (int k = 0; k < count; k++)
        add_named(set, (Term){.degree = 1, .parity = PARITY_NONE, .value = real_of(values[k])},
                  "max_L%d_%d", tuple->degree, k + 1);
    gauge_group(set, 0, ZERO);
    return true;
}

static inline bool add_set(TermSet *set, InvariantSet which, Error *err) {
    switch (which) {
    case SET_CORE:
        add_core(set);
        return true;
    case SET_POWER:
        add_power(set);
        return true;
    case SET_BISPECTRUM:
        add_bispectrum(set);
        return true;
    case SET_FRAME:
        return add_frame(set, false, err);
    case SET_COMPLETE:
        if (set->options->signal)
            return add_joint(set, set->options->signal, err);
        return add_complete(set, err);
    case SET_PROJECTED:
        return add_projected(set, err);
    default:
        return add_maxfilter(set, err);
    }
}

bool REAL_NAME(evaluate_set)(const Expansion *shape, InvariantSet which,
                             const InvariantOptions *options, const InvariantSink *sink,
                             Precision precision, bool *needs_mpfr, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(terms);
    TermSet set = {.precision = precision,
                   .options = options,
                   .sink = sink,
                   .rounding = shifted(real_of(1), -trusted_bits(precision.printed)),
                   .scratch = scratch,
                   .terms = terms};
    if (!tuple_read(&set.tuple, shape, precision.bits, scratch, err) ||
        !couplings_init(&set.couplings, shape->degree + 2, precision.bits, scratch, err))
        return false;
    if (which == SET_MONOMIALS)
        return put_monomials(&set, err);
    if (!add_set(&set, which, err) || !buffer_ok(terms, err))
        return false;
    *needs_mpfr = set.needs_mpfr && which == SET_CORE;
    for (int i = 0; i < term_count(&set) && set.sink->put && !*needs_mpfr; i++)
        if (!put_term(&set, term_at(&set, i), err))
            return false;
    return true;
}
