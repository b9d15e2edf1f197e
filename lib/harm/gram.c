#include "harm/gram.h"

#include "base/random.h"
#include "harm/gauss.h"
#include "harm/legendre.h"
#include "linalg/array.h"

enum { LANCZOS_STEPS = 24 };

static void fill_ring(Gram *gram, const Recurrence *recurrence, const double *moments, int ring) {
    double weight, z = gauss_node(gram->rings, ring, &weight), azimuth = 1;
    for (int m = 0; m <= recurrence->degree; m++, azimuth *= sqrt(1 - z * z)) {
        int offset = recurrence_offset(recurrence, m);
        double value = azimuth, older = 0, cosine = 0, sine = 0;
        for (int l = m; l <= recurrence->degree; l++) {
            double y = value * recurrence->scale[offset + l];
            if (l <= gram->degree)
                gram->legendre[(l * (l + 1) / 2 + m) * gram->rings + ring] = y;
            cosine += y * moments[harmonic_index(l, m)];
            sine += y * moments[harmonic_index(l, -m)];
            double next = recurrence->slope[offset + l + 1] * z * value - older;
            older = value;
            value = next;
        }
        gram->weight_real[m * gram->rings + ring] = weight * (m > 0 ? cosine / 2 : cosine);
        gram->weight_imag[m * gram->rings + ring] = weight * (m > 0 ? -sine / 2 : 0);
    }
}

bool gram_init(Gram *gram, int degree, const double *moments, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    // 2 degree + 1 rings are exact for the products; whole vectors of them are quicker.
    int rings = (2 * degree + 8) / 8 * 8;
    *gram = (Gram){degree,
                   rings,
                   POOL_RAW(pool, double, (degree + 1) * (degree + 2) / 2 * rings),
                   POOL_RAW(pool, double, (2 * degree + 1) * rings),
                   POOL_RAW(pool, double, (2 * degree + 1) * rings),
                   POOL_RAW(pool, double, (degree + 1) * rings),
                   POOL_RAW(pool, double, (degree + 1) * rings)};
    if (!gram->legendre || !gram->weight_real || !gram->weight_imag || !gram->mode_real ||
        !gram->mode_imag)
        return out_of_memory(err);
    Recurrence recurrence;
    if (!recurrence_init(&recurrence, 2 * degree, scratch, err))
        return false;
    for (int ring = 0; ring < rings; ring++)
        fill_ring(gram, &recurrence, moments, ring);
    return true;
}

// Whether every eigenvalue of sign times a tridiagonal matrix is below bound: all pivots of the
// difference are then positive.
static bool is_below(const double *diagonal, const double *beside, int size, double sign,
                     double bound) {
    double pivot = 1;
    for (int i = 0; i < size && pivot > 0; i++)
        pivot = bound - sign * diagonal[i] - beside[i] * beside[i] / pivot;
    return pivot > 0;
}

static double tridiagonal_norm(const double *diagonal, const double *beside, int size) {
    double low = 0, high = array_peak(diagonal, size) + 2 * array_peak(beside, size);
    for (int step = 0; step < 30; step++) {
        double middle = (low + high) / 2;
        bool above = is_below(diagonal, beside, size, 1, middle) &&
                     is_below(diagonal, beside, size, -1, middle);
        if (above)
            high = middle;
        else
            low = middle;
    }
    return high;
}

// Lanczos's method.
bool gram_deviation(const Gram *gram, double *deviation, Error *err) {
    SCOPED_POOL(scratch);
    int size = harmonic_count(gram->degree), steps = 0;
    double *older = POOL_NEW(scratch, double, size), *current = POOL_NEW(scratch, double, size);
    double *next = POOL_RAW(scratch, double, size);
    if (!older || !current || !next)
        return out_of_memory(err);
    Random random = {DEFAULT_SEED};
    for (int i = 0; i < size; i++)
        next[i] = random_uniform(&random) - 0.5;
    double diagonal[LANCZOS_STEPS], beside[LANCZOS_STEPS];
    for (; steps < LANCZOS_STEPS && steps < size; steps++) {
        double norm = sqrt(array_dot(next, next, size));
        if (!(norm > 0))
            break;
        for (int i = 0; i < size; i++) {
            older[i] = current[i];
            current[i] = next[i] / norm;
        }
        gram_apply(isa_best(), gram, current, next);
        beside[steps] = steps > 0 ? norm : 0;
        diagonal[steps] = array_dot(current, next, size) - 1;
        for (int i = 0; i < size; i++)
            next[i] -= (1 + diagonal[steps]) * current[i] + beside[steps] * older[i];
    }
    *deviation = tridiagonal_norm(diagonal, beside, steps);
    return true;
}
