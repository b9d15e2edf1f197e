#include "invariant/chart.h"

static bool set_logarithms(ChartPoint *point, const Invariant *invariants, Error *err) {
    double mean = 0;
    for (int k = 0; k < point->count; k++) {
        const Invariant *invariant = &invariants[k];
        if (invariant->value.value == 0)
            return FAIL_AS(err, ERROR_OUTSIDE_CHART,
                           "its invariant %s is 0, so it lies outside the log chart",
                           invariant->name);
        point->values[k] = log(fabs(invariant->value.value)) / invariant->degree;
        mean += point->values[k] / point->count;
    }
    for (int k = 0; k < point->count; k++)
        point->values[k] -= mean;
    return true;
}

bool chart_locate(ChartPoint *point, Chart chart, const Coef *coef, InvariantSet set, Pool *pool,
                  Error *err) {
    SCOPED_POOL(scratch);
    InvariantOptions options = INVARIANT_DEFAULTS;
    options.gauge_all = true;
    InvariantList list;
    if (!invariants_list(&list, coef, set, &options, scratch, err))
        return false;
    *point = (ChartPoint){POOL_NEW(pool, double, list.count), list.count};
    if (!point->values)
        return out_of_memory(err);
    if (chart == CHART_LOG)
        return set_logarithms(point, list.items, err);
    for (int k = 0; k < list.count; k++) {
        double root = list.items[k].normalized.value;
        point->values[k] = copysign(pow(fabs(root), list.items[k].degree), root);
    }
    return true;
}

double chart_distance(const ChartPoint *a, const ChartPoint *b) {
    double square = 0;
    for (int k = 0; k < a->count; k++)
        square += (a->values[k] - b->values[k]) * (a->values[k] - b->values[k]);
    return sqrt(square);
}
