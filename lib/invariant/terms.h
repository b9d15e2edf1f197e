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
    Real sensitivity; // to first order, the most that a change the size of the reference adds
    Real unit;        // brings value to the order of 1 when the bands are; 0 stands for 1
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
    bool needs_mpfr; // doubles were not enough
} TermSet;

static inline int term_count(const TermSet *set) {
    return (int)(set->terms->size / sizeof(Term));
}

static inline Term *term_at(const TermSet *set, int index) {
    return (Term *)set->terms->data + index;
}

static inline Parity parity_of(int exponent) {
    return exponent % 2 ? PARITY_ODD : PARITY_EVEN;
}

// Of a product of factors with these norms, each of which may change by the reference.
static inline Real product_sensitivity(const TermSet *set, const Real *norms, int count) {
    Real product = real_of(1), sensitivity = ZERO;
    for (int i = 0; i < count; i++) {
        sensitivity = add(mul(sensitivity, norms[i]), mul(product, set->tuple.reference));
        product = mul(product, norms[i]);
    }
    return sensitivity;
}

static inline bool is_rounding(const TermSet *set, Real value, Real sensitivity) {
    return !less(mul(set->rounding, sensitivity), magnitude(value));
}

static inline void add_term(TermSet *set, Term term) {
    if (is_rounding(set, term.value, term.sensitivity))
        term.value = ZERO;
    buffer_add(set->terms, &term, sizeof term);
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

PRINTF_LIKE(3) static inline void add_named(TermSet *set, Term term, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(term.name, sizeof term.name, format, arguments);
    va_end(arguments);
    add_term(set, term);
}

PRINTF_LIKE(3)
static inline void warn(const TermSet *set, ErrorKind kind, const char *format, ...) {
    Error warning = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    if (set->sink->warn)
        set->sink->warn(set->sink->context, &warning);
}

static inline bool is_noise(const TermSet *set, const Term *term) {
    return !less(mul(real_of(set->options->noise), term->sensitivity), magnitude(term->value));
}

static inline bool is_negligible(const TermSet *set, Real norm) {
    return !less(mul(real_of(fmax(NEGLIGIBLE_BAND, set->options->noise)), set->tuple.reference),
                 norm);
}

// The value for the true coefficients.
static inline Real true_value(const TermSet *set, const Term *term) {
    return shifted(term->value, term->degree * set->tuple.exponent);
}

static inline bool put_term(const TermSet *set, const Term *term, Error *err) {
    char value[REAL_TEXT_SIZE] = "", normalized[REAL_TEXT_SIZE] = "";
    int printed = set->precision.printed;
    Invariant invariant = {.degree = term->degree,
                           .parity = term->parity,
                           .value = real_write(true_value(set, term), printed, value),
                           .normalized = real_write(term->normalized, printed, normalized),
                           .stratum = set->stratum};
    memcpy(invariant.name, term->name, sizeof term->name);
    if (!invariant.value.digits && !is_zero(term->value) && !isnormal(invariant.value.value))
        return FAIL_AS(err, ERROR_OVERFLOW,
                       "%s, of degree %d, is beyond the range of doubles in these units",
                       term->name, term->degree);
    return set->sink->put(set->sink->context, &invariant, err);
}
