#include "linalg/array.h"

#include <stdint.h>
#include <string.h>

double array_dot(const double *a, const double *b, int size) {
    double sums[4] = {0}; // four chains hide the latency of addition
    int i = 0;
    for (; i + 4 <= size; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < size; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// Without their sign, doubles are ordered as their bits are, and NAN is the greatest.
double array_peak(const double *values, int size) {
    uint64_t most = 0;
    for (int i = 0; i < size; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits &= ~(UINT64_C(1) << 63);
        most = bits > most ? bits : most;
    }
    double peak;
    memcpy(&peak, &most, sizeof peak);
    return peak;
}
