// Arrays of doubles, without BLAS: sums and extremes.
#pragma once

#include "base/pool.h"

double array_dot(const double *a, const double *b, int size);
// The largest absolute value; NAN if there is a NAN.
double array_peak(const double *values, int size);
