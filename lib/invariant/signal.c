#include "invariant/signal.h"

#include <stdio.h>

// Passes invariants on under the signal's name.
typedef struct {
    const char *name;
    const InvariantSink *sink;
} Naming;

static bool put_named(void *context, const Invariant *invariant, Error *err) {
    const Naming *naming = context;
    Invariant named = *invariant;
    int length =
        snprintf(named.name, sizeof named.name, "signal_%s_%s", naming->name, invariant->name);
    if (length >= (int)sizeof named.name)
        return FAIL(err, "the name of the signal \"%s\" is too long for a column", naming->name);
    return naming->sink->put(naming->sink->context, &named, err);
}

static void pass_warning(void *context, Error *warning) {
    const InvariantSink *sink = ((const Naming *)context)->sink;
    if (sink->warn)
        sink->warn(sink->context, warning);
}

static bool put_size(Naming *naming, Invariant invariant, double value, double norm, Error *err) {
    invariant.value.value = value;
    invariant.normalized.value = norm > 0 ? value / norm : 0;
    return put_named(naming, &invariant, err);
}

bool signal_sizes(const char *name, const Coef *signal, double mean, double spread,
                  const InvariantSink *sink, Error *err) {
    Naming naming = {name, sink};
    double norm = coef_norm(signal), size = hypot(mean, spread);
    if (!put_size(&naming, (Invariant){.name = "mean"}, mean, size, err) ||
        !put_size(&naming, (Invariant){.name = "sd"}, spread, size, err))
        return false;
    for (int l = 1; l <= signal->degree; l++) {
        Invariant power = {0};
        snprintf(power.name, sizeof power.name, "power_%d", l);
        if (!put_size(&naming, power, coef_band_norm(signal, l, l), norm, err))
            return false;
    }
    return true;
}

bool signal_joint(const char *name, const Coef *signal, const Expansion *shape,
                  InvariantOptions options, const InvariantSink *sink, Error *err) {
    int least = shape->model->is_vector ? 2 : 3; // for the band T
    if (shape->degree < least)
        return FAIL_AS(err, ERROR_DEGREE_TOO_LOW,
                       "the joint invariants of the %s model need L = %d or more, and this shape "
                       "has L = %d",
                       shape->model->name, least, shape->degree);
    options.signal = signal;
    return invariants_evaluate(shape, SET_COMPLETE, &options,
                               &(InvariantSink){put_named, pass_warning, &(Naming){name, sink}},
                               err);
}
