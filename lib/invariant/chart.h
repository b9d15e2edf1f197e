// The invariant-coordinate distances of Section 7 are Euclidean in these coordinates. Both are
// free of scale.
#pragma once

#include "invariant/sets.h"

typedef enum {
    CHART_GAUGED, // x_k / H_w(x)^w_k, as in equation (17)
    CHART_LOG,    // log|x_k| / w_k, less its mean over k; blind to signs, and so to handedness
} Chart;

typedef struct {
    double *values;
    int count; // depends on the model, degree and set alone
} ChartPoint;

// The set's invariants must be homogeneous. CHART_LOG fails if one of them is 0.
bool chart_locate(ChartPoint *point, Chart chart, const Coef *coef, InvariantSet set, Pool *pool,
                  Error *err);

double chart_distance(const ChartPoint *a, const ChartPoint *b);
