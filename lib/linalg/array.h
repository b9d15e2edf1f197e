// Sums and extremes of arrays of doubles, without BLAS.
#pragma once

double array_dot(const double *a, const double *b, int size);
// The largest absolute value; NAN if there is a NAN.
double array_peak(const double *values, int size);
