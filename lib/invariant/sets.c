#include "invariant/sets.h"

enum { NOT_DEFINED = -1 };

static const struct {
    const char *name;
    int least_scalar, least_vector; // the degree that it needs
} SETS[SET_COUNT] = {
    [SET_CORE] = {"core", 0, 1},
    [SET_POWER] = {"power", 0, 1},
    [SET_BISPECTRUM] = {"bispectrum", 2, NOT_DEFINED},
    [SET_FRAME] = {"frame", 2, 1},
    [SET_COMPLETE] = {"complete", 0, 1},
    [SET_PROJECTED] = {"projected", 0, 1},
    [SET_MAXFILTER] = {"maxfilter", 0, 1},
    [SET_MONOMIALS] = {"monomials", 2, 1},
    [SET_MEASURES] = {.name = "measures"},
    [SET_FEATURES] = {.name = "features"},
};

const char *invariant_set_name(InvariantSet set) {
    return SETS[set].name;
}

bool invariants_evaluate(const Expansion *shape, InvariantSet set, const InvariantOptions *options,
                         const InvariantSink *sink, Error *err) {
    int least = shape->model->is_vector ? SETS[set].least_vector : SETS[set].least_scalar;
    if (least == NOT_DEFINED)
        return FAIL_AS(err, ERROR_NEEDS_RADIAL, "the set %s is defined for the radial model only",
                       SETS[set].name);
    if (shape->degree < least)
        return FAIL_AS(err, ERROR_DEGREE_TOO_LOW,
                       "the set %s of the %s model needs L = %d or more, and this shape has L = %d",
                       SETS[set].name, shape->model->name, least, shape->degree);
    Precision working = working_precision(options->precision);
    bool needs_mpfr = false;
    if (options->precision == DOUBLE_PRECISION) {
        if (!evaluate_set_double(shape, set, options, sink, working, &needs_mpfr, err))
            return false;
        if (!needs_mpfr)
            return true;
        working.bits = RESCUE_BITS;
    }
    return evaluate_set_mpfr(shape, set, options, sink, working, &needs_mpfr, err);
}
