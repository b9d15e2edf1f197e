// What the order of some numbers says about them, however wild a few are.
#pragma once

#include "base/error.h"

void ranks_sort(double *values, int count);

typedef struct {
    double median;
    double deviation; // from the median absolute one: for normal data, the standard deviation
} Typical;

bool ranks_typical(Typical *typical, const double *values, int count, Error *err);

// The standard normal quantile of the place that a new distance takes among sorted ones, so it is
// standard normal for one more of their kind. Between them, and beyond all but their outer
// twentieths, it is linear in the logarithm. NAN if they do not vary.
double ranks_normal_score(const double *sorted, int count, double distance);
