#include "invariant/chart.h"

#include "base/buffer.h"

static bool put_gauged(void *values, const Invariant *invariant, Error *err) {
    double root = invariant->normalized.value;
    buffer_add(values, &(double){copysign(pow(fabs(root), invariant->degree), root)}, sizeof root);
    return buffer_ok(values, err);
}

static bool put_logarithm(void *values, const Invariant *invariant, Error *err) {
    double value = invariant->value.value;
    if (value == 0)
        return FAIL_AS(err, ERROR_OUTSIDE_CHART,
                       "its invariant %s is 0, so it lies outside the log chart", invariant->name);
    buffer_add(values, &(double){log(fabs(value)) / invariant->degree}, sizeof value);
    return buffer_ok(values, err);
}

bool chart_locate(ChartPoint *point, Chart chart, const Coef *coef, InvariantSet set, Pool *pool,
                  Error *err) {
    SCOPED_BUFFER(values);
    Expansion shape = expansion_of_coef(coef);
    InvariantOptions options = INVARIANT_DEFAULTS;
    options.gauge_all = true;
    InvariantSink sink = {chart == CHART_LOG ? put_logarithm : put_gauged, .context = values};
    if (!invariants_evaluate(&shape, set, &options, &sink, err))
        return false;
    point->count = (int)(values->size / sizeof(double));
    point->values = buffer_release(values, pool);
    if (chart == CHART_LOG) {
        double mean = 0;
        for (int k = 0; k < point->count; k++)
            mean += point->values[k] / point->count;
        for (int k = 0; k < point->count; k++)
            point->values[k] -= mean;
    }
    return true;
}

double chart_distance(const ChartPoint *a, const ChartPoint *b) {
    double square = 0;
    for (int k = 0; k < a->count; k++)
        square += (a->values[k] - b->values[k]) * (a->values[k] - b->values[k]);
    return sqrt(square);
}
