#include "linalg/array.h"

#include <math.h>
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

bool conjugate_gradients(const LinearSystem *system, const double *right, double tolerance,
                         int most_steps, double *x, bool *converged, Error *err) {
    SCOPED_POOL(scratch);
    int size = system->size;
    double *residual = POOL_COPY(scratch, double, right, size);
    double *direction = POOL_NEW(scratch, double, size), *image = POOL_RAW(scratch, double, size);
    if (!residual || !direction || !image)
        return out_of_memory(err);
    memset(x, 0, (size_t)size * sizeof *x);
    double last = INFINITY;
    for (int step = 0;; step++) {
        *converged = array_peak(residual, size) <= tolerance;
        if (*converged || step == most_steps)
            break;
        const double *smoothed = system->precondition ? image : residual;
        if (system->precondition)
            system->precondition(system->context, residual, image);
        double energy = array_dot(residual, smoothed, size), keep = energy / last;
        for (int i = 0; i < size; i++)
            direction[i] = smoothed[i] + keep * direction[i];
        system->apply(system->context, direction, image);
        double stride = energy / array_dot(direction, image, size);
        if (!(stride > 0 && isfinite(stride)))
            break;
        for (int i = 0; i < size; i++) {
            x[i] += stride * direction[i];
            residual[i] -= stride * image[i];
        }
        last = energy;
    }
    return true;
}
