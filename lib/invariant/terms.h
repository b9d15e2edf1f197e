// A set of invariants while it is computed: what is noise, and handing it over.
#pragma once

#include "base/buffer.h"
#include "invariant/sets.h"
#include "invariant/tuple.h"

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
    Couplings couplings;
    Pool *scratch;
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

PRINTF_LIKE(3) static inline void warn(const Job *job, ErrorKind kind, const char *format, ...) {
    Error doubt = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(doubt.message, sizeof doubt.message, format, arguments);
    va_end(arguments);
    if (job->sink->warn)
        job->sink->warn(job->sink->context, &doubt);
}

static inline bool is_noise(const Job *job, const Term *term) {
    return !less(mul(real_of(job->options->noise), term->slack), magnitude(term->value));
}

static inline bool is_faint(const Job *job, Real norm) {
    return !less(mul(real_of(fmax(NEGLIGIBLE_BAND, job->options->noise)), job->tuple.reference),
                 norm);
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
        return FAIL_AS(err, ERROR_OVERFLOW,
                       "%s, of degree %d, is beyond the range of doubles in these units",
                       term->name, term->degree);
    return job->sink->put(job->sink->context, &invariant, err);
}
