#include "linalg/conjugate.h"

#include "linalg/array.h"

#include <math.h>
#include <string.h>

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
