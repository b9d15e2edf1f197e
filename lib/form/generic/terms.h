// A set of invariants while it is computed: what is noise, the gauge, and handing it over.
#pragma once

#include "base/buffer.h"
#include "form/algebra.h"
#include "form/generic/tuple.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char name[INVARIANT_NAME_SIZE];
    int degree;
    Parity parity;
    Real value;
    Real slack; // to first order, the most that a change as large as the reference adds to value
    Real unit;  // a constant that brings value to the order of 1 when the bands are; 0 stands for 1
    Real normalized;
} Term;

typedef struct {
    Tuple tuple;
    Precision precision;
    const InvariantOptions *options;
    const InvariantSink *sink;
    Real rounding; // of the coefficients, relative to the reference
    Buffer *terms;
    const char *stratum;
    bool doubtful; // doubles were not enough
} Job;

static inline int term_count(const Job *job) {
    return (int)(job->terms->size / sizeof(Term));
}

static inline Term *term_at(const Job *job, int index) {
    return (Term *)job->terms->data + index;
}

static inline Parity parity_of(int exponent) {
    return exponent % 2 ? PARITY_ODD : PARITY_EVEN;
}

// The slack of a product of factors with these norms, each of which may change by the reference.
static inline Real product_slack(const Job *job, const Real *norms, int count) {
    Real product = real_of(1), slack = ZERO;
    for (int i = 0; i < count; i++) {
        slack = add(mul(slack, norms[i]), mul(product, job->tuple.reference));
        product = mul(product, norms[i]);
    }
    return slack;
}

static inline bool is_rounding(const Job *job, Real value, Real slack) {
    return !less(mul(job->rounding, slack), magnitude(value));
}

static inline void add_term(Job *job, Term term) {
    if (is_rounding(job, term.value, term.slack))
        term.value = ZERO;
    buffer_add(job->terms, &term, sizeof term);
}

// Adds a word to a name, after an underscore unless it is the first.
static inline void extend_name(char name[INVARIANT_NAME_SIZE], const char *word) {
    size_t end = strlen(name);
    if (end > 0)
        name[end++] = '_';
    while (*word && end < INVARIANT_NAME_SIZE - 1)
        name[end++] = *word++;
    name[end] = '\0';
}

PRINTF_LIKE(3) static inline void add_named(Job *job, Term term, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(term.name, sizeof term.name, format, arguments);
    va_end(arguments);
    add_term(job, term);
}

PRINTF_LIKE(2) static inline void warn(const Job *job, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (job->sink->warn)
        job->sink->warn(job->sink->context, text);
}

static inline bool is_noise(const Job *job, const Term *term) {
    return !less(mul(real_of(job->options->noise), term->slack), magnitude(term->value));
}

static inline bool is_faint(const Job *job, Real norm) {
    return !less(mul(real_of(fmax(FAINT, job->options->noise)), job->tuple.reference), norm);
}

static inline Real signed_root(Real x, int n) {
    return less(x, ZERO) ? neg(nth_root(neg(x), n)) : nth_root(x, n);
}

// The smooth gauge over the sup-gauge, for terms that hold their roots. Its power p is the least
// for which every p / degree is even (sec:scale).
static inline Real smooth_factor(const Job *job, int first, Real sup) {
    int p = 2;
    for (int i = first; i < term_count(job); i++)
        for (int step = p; p % (2 * term_at(job, i)->degree);)
            p += step;
    Real sum = ZERO;
    for (int i = first; i < term_count(job); i++)
        sum = add(sum, power(share(term_at(job, i)->normalized, sup), p));
    return nth_root(sum, p);
}

// Normalizes the terms from first on as one group (eq:gauge), by a gauge of at least `least`.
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
        warn(job,
             "%s vanishes (%.1e of the shape's size), so the gauge of %s is undefined and their "
             "normalized values are given as 0",
             bands, approx(share(norm, job->tuple.reference)), group);
    return ZERO;
}

// The value for the true coefficients.
static inline Real true_value(const Job *job, const Term *term) {
    return shifted(term->value, term->degree * job->tuple.exponent);
}

static inline bool put_term(const Job *job, const Term *term, Error *err) {
    char value[REAL_TEXT_SIZE] = "", normalized[REAL_TEXT_SIZE] = "";
    int printed = job->precision.printed;
    Invariant invariant = {.degree = term->degree,
                           .parity = term->parity,
                           .value = real_write(true_value(job, term), printed, value),
                           .normalized = real_write(term->normalized, printed, normalized),
                           .stratum = job->stratum};
    memcpy(invariant.name, term->name, sizeof invariant.name);
    if (!invariant.value.digits && !is_zero(term->value) && !isnormal(invariant.value.value))
        return FAIL(err,
                    "%s, of degree %d, is beyond the range of doubles in these units; use "
                    "--scale or --precision",
                    term->name, term->degree);
    return job->sink->put(job->sink->context, &invariant, err);
}
