// Each set of invariants, from a shape to the sink.
#pragma once

#include "base/random.h"
#include "invariant/complete/ladder.h"
#include "invariant/frame/coordinates.h"
#include "invariant/spectra.h"
#include "orbit/maxfilter.h"

static inline void add_core(Job *job) {
    if (job->tuple.model->is_vector)
        add_vector_core(job);
    else
        add_scalar_core(job);
}

// Replaces the terms by random combinations of them (Proposition 6.5). The normalized value is the
// cosine between the weights and the terms' own normalized values.
static inline bool project_terms(Job *job, Error *err) {
    int count = term_count(job);
    Real *values = POOL_RAW(job->scratch, Real, 3 * count);
    if (!values)
        return out_of_memory(err);
    Real *normalized = values + count, *weights = normalized + count;
    for (int i = 0; i < count; i++) {
        const Term *term = term_at(job, i);
        Real value = true_value(job, term);
        values[i] = is_zero(term->unit) ? value : quot(value, term->unit);
        normalized[i] = term->normalized;
    }
    buffer_truncate(job->terms, 0);
    Real size = length(normalized, count);
    Random random = {job->options->seed};
    for (int k = 1; k <= maxfilter_count(job->tuple.model, job->tuple.degree); k++) {
        for (int i = 0; i < count; i++)
            weights[i] =
                real_read((Number){2 * random_uniform(&random) - 1, NULL}, job->tuple.bits);
        Term term = {.parity = PARITY_NONE,
                     .value = dot(weights, values, count),
                     .normalized =
                         share(dot(weights, normalized, count), mul(size, length(weights, count)))};
        add_named(job, term, "proj_L%d_%d", job->tuple.degree, k);
    }
    return true;
}

static inline bool add_projected(Job *job, Error *err) {
    add_core(job);
    if (!job->tuple.model->is_vector && job->tuple.degree >= 2)
        add_bispectrum(job);
    return add_complete(job, err) && buffer_ok(job->terms, err) && project_terms(job, err);
}

// The search over rotations is in doubles, whatever Real is.
static inline bool add_maxfilter(Job *job, Error *err) {
    const Tuple *c = &job->tuple;
    int count = maxfilter_count(c->model, c->degree);
    double *values = POOL_RAW(job->scratch, double, count);
    Coef coef;
    if (!values || !coef_init(&coef, c->model, c->degree, job->scratch, err))
        return out_of_memory(err);
    for (int i = 0; i < tuple_size(c); i++)
        coef.values[i] = approx(c->values[i]);
    if (!maxfilter_evaluate(values, &coef, job->options->seed, err))
        return false;
    for (int k = 0; k < count; k++)
        add_named(job, (Term){.degree = 1, .parity = PARITY_NONE, .value = real_of(values[k])},
                  "max_L%d_%d", c->degree, k + 1);
    gauge_group(job, 0, ZERO);
    return true;
}

static inline bool add_set(Job *job, InvariantSet which, Error *err) {
    switch (which) {
    case SET_CORE:
        add_core(job);
        return true;
    case SET_POWER:
        add_power(job);
        return true;
    case SET_BISPECTRUM:
        add_bispectrum(job);
        return true;
    case SET_FRAME:
        return add_frame(job, false, err);
    case SET_COMPLETE:
        return add_complete(job, err);
    case SET_PROJECTED:
        return add_projected(job, err);
    default:
        return add_maxfilter(job, err);
    }
}

bool REAL_NAME(evaluate_set)(const Expansion *shape, InvariantSet which,
                             const InvariantOptions *options, const InvariantSink *sink,
                             Precision precision, bool *doubtful, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(terms);
    Job job = {.precision = precision,
               .options = options,
               .sink = sink,
               .rounding = shifted(real_of(1), -trusted_bits(precision.printed)),
               .scratch = scratch,
               .terms = terms};
    if (!tuple_read(&job.tuple, shape, precision.bits, scratch, err) ||
        !couplings_init(&job.couplings, shape->degree + 2, precision.bits, scratch, err))
        return false;
    if (which == SET_MONOMIALS)
        return put_monomials(&job, err);
    if (!add_set(&job, which, err) || !buffer_ok(terms, err))
        return false;
    *doubtful = job.doubtful && which == SET_CORE;
    for (int i = 0; i < term_count(&job) && job.sink->put && !*doubtful; i++)
        if (!put_term(&job, term_at(&job, i), err))
            return false;
    return true;
}
