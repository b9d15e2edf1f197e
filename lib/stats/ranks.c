#include "stats/ranks.h"

#include "base/pool.h"

#include <math.h>
#include <stdlib.h>

// The median absolute deviation of a standard normal.
#define NORMAL_QUARTILE 0.6744897501960817
// Logarithms that are closer than this differ by rounding.
#define LEAST_RANGE 1e-6

static int ascending(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

void ranks_sort(double *values, int count) {
    qsort(values, count, sizeof *values, ascending);
}

static double sort_for_median(double *values, int count) {
    ranks_sort(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

bool ranks_typical(Typical *typical, const double *values, int count, Error *err) {
    SCOPED_POOL(scratch);
    double *copy = POOL_COPY(scratch, double, values, count);
    if (!copy)
        return out_of_memory(err);
    typical->median = sort_for_median(copy, count);
    for (int i = 0; i < count; i++)
        copy[i] = fabs(copy[i] - typical->median);
    typical->deviation = sort_for_median(copy, count) / NORMAL_QUARTILE;
    return true;
}

// One more value falls below that of this index with the chance (index + 1) / (count + 1).
static double quantile_at(int index, int count) {
    double chance = (index + 1.0) / (count + 1.0), z = 0;
    for (int step = 0; step < 30; step++) // Newton's method, which from 0 cannot overshoot
        z -= (erfc(-z / M_SQRT2) / 2 - chance) * sqrt(2 * M_PI) * exp(z * z / 2);
    return z;
}

static double slope_between(const double *sorted, int count, int low, int high) {
    return (quantile_at(high, count) - quantile_at(low, count)) / log(sorted[high] / sorted[low]);
}

double ranks_normal_score(const double *sorted, int count, double distance) {
    int first = count / 20, last = count - 1 - first;
    if (sorted[first] <= 0 || log(sorted[last] / sorted[first]) < LEAST_RANGE)
        return NAN;
    int below = first;
    while (below < last && sorted[below + 1] <= distance)
        below++;
    bool inside = distance >= sorted[first] && below < last;
    double slope = inside ? slope_between(sorted, count, below, below + 1)
                          : slope_between(sorted, count, first, last);
    return quantile_at(below, count) + slope * log(distance / sorted[below]);
}
