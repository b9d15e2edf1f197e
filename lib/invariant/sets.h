// The sets of invariants. sh-invariants(1) defines each, and how it is normalized.
#pragma once

#include "form/expansion.h"

#include <stdint.h>

typedef enum {
    SET_CORE,
    SET_POWER,
    SET_BISPECTRUM,
    SET_FRAME,
    SET_COMPLETE,
    SET_PROJECTED,
    SET_MAXFILTER,
    SET_MONOMIALS,
    // Those from here on are of the whole surface, not of one expansion: see features.h.
    SET_MEASURES,
    SET_FEATURES,
    SET_COUNT
} InvariantSet;

typedef enum { PARITY_EVEN, PARITY_ODD, PARITY_NONE } Parity;
typedef enum { GAUGE_SUP, GAUGE_SMOOTH } Gauge;

enum { INVARIANT_NAME_SIZE = 48 };

// A band below this share of a shape's size is within the error of a mesh.
#define NEGLIGIBLE_BAND 3e-4

typedef struct {
    char name[3 * INVARIANT_NAME_SIZE]; // with room for that of a signal
    int degree;                         // 0 if it is not homogeneous
    Parity parity;
    Number value;        // 0 if rounding could have made it
    Number normalized;   // by the gauge, it is sgn(x) |x|^(1/degree) / H_w (equation (17))
    const char *stratum; // of the frame, for the sets that use one
} Invariant;

typedef struct {
    Gauge gauge;
    bool gauge_all; // normalize the complete set by the gauge too, not by cosines
    int precision;
    uint64_t seed;
    double gap;   // a relative gap or amplitude below this is 0 to the frame
    double noise; // `normalized` is 0 where this relative change of the shape could change its sign
    int max_monomials;
    const Coef *signal; // set by signal_joint alone
} InvariantOptions;

#define INVARIANT_DEFAULTS                                                                         \
    ((InvariantOptions){.seed = 1, .gap = 1e-6, .noise = 1e-9, .max_monomials = 20000000})

static inline bool set_is_of_expansion(InvariantSet set) {
    return set < SET_MEASURES;
}

// Takes the results one at a time; they last only for the call.
typedef struct {
    // Returning false stops the set. If NULL, the set is checked but not listed.
    bool (*put)(void *context, const Invariant *invariant, Error *err);
    void (*warn)(void *context, Error *warning); // may be NULL
    void *context;
} InvariantSink;

const char *invariant_set_name(InvariantSet set);

// For a set of one expansion. Fails if the set is not defined for this model, degree or shape, and
// says why. The names, degrees and order depend on the model and degree alone.
bool invariants_evaluate(const Expansion *shape, InvariantSet set, const InvariantOptions *options,
                         const InvariantSink *sink, Error *err);

// Behind that: invariant/evaluate.h, compiled for doubles and for MPFR. Each puts nothing if it
// sets *needs_mpfr, which means that doubles are not enough for this shape.
typedef bool EvaluateSet(const Expansion *shape, InvariantSet which,
                         const InvariantOptions *options, const InvariantSink *sink,
                         Precision precision, bool *needs_mpfr, Error *err);
EvaluateSet evaluate_set_double, evaluate_set_mpfr;
