#include "linalg/lanczos.h"

#include <math.h>
#include <string.h>

bool lanczos_init(Lanczos *lanczos, LinearSystem system, Pool *pool, Error *err) {
    size_t room = (MAX_LANCZOS + 1) * (size_t)system.size;
    *lanczos = (Lanczos){system, .basis = POOL_RAW(pool, double, room),
                         .duals = POOL_RAW(pool, double, room)};
    return (lanczos->basis && lanczos->duals) || out_of_memory(err);
}

// Solves (A + shift) y = b in the basis, and returns |y|; infinity unless that matrix is positive.
static double solve_shifted(const Lanczos *lanczos, double shift, double *y) {
    double pivot[MAX_LANCZOS], square = 0;
    for (int i = 0; i < lanczos->count; i++) {
        double factor = i > 0 ? lanczos->beside[i] / pivot[i - 1] : 0;
        pivot[i] = lanczos->diagonal[i] + shift - factor * lanczos->beside[i];
        y[i] = i > 0 ? -factor * y[i - 1] : lanczos->slope;
        if (!(pivot[i] > 0))
            return INFINITY;
    }
    for (int i = lanczos->count - 1; i >= 0; i--) {
        y[i] = (y[i] - (i + 1 < lanczos->count ? lanczos->beside[i + 1] * y[i + 1] : 0)) / pivot[i];
        square += y[i] * y[i];
    }
    return sqrt(square);
}

// The least shift that keeps the step within the radius, by bisection from Gershgorin's bound.
static double find_shift(const Lanczos *lanczos, double radius, double *y) {
    if (solve_shifted(lanczos, 0, y) <= radius)
        return 0;
    double low = 0;
    double high = lanczos->slope / radius + 2 * array_peak(lanczos->diagonal, lanczos->count) +
                  2 * array_peak(lanczos->beside, lanczos->count);
    for (int halving = 0; halving < 64; halving++) {
        double middle = (low + high) / 2;
        if (solve_shifted(lanczos, middle, y) <= radius)
            high = middle;
        else
            low = middle;
    }
    return high;
}

static TrustStep step_in_basis(const Lanczos *lanczos, double radius, double *y) {
    if (lanczos->count < 1)
        return (TrustStep){.is_newton = true};
    double shift = find_shift(lanczos, radius, y), length = solve_shifted(lanczos, shift, y);
    return (TrustStep){(lanczos->slope * y[0] + shift * length * length) / 2, length, shift == 0};
}

static void add_scaled(double *restrict sum, double factor, const double *restrict x, int size) {
    for (int i = 0; i < size; i++)
        sum[i] += factor * x[i];
}

// Makes the next direction from its dual, and returns the length that it had. Unless it is cleared
// of all the earlier ones, rounding grows until the steps depend on the order of the unknowns.
static double normalize_next(Lanczos *lanczos) {
    int size = lanczos->system.size;
    double *dual = lanczos->duals + (size_t)lanczos->count * size;
    double *direction = lanczos->basis + (size_t)lanczos->count * size;
    for (size_t i = (size_t)lanczos->count; i-- > 0;)
        add_scaled(dual, -array_dot(dual, lanczos->basis + i * size, size),
                   lanczos->duals + i * size, size);
    lanczos->system.precondition(lanczos->system.context, dual, direction);
    double length = sqrt(array_dot(dual, direction, size)), inverse = 1 / length;
    for (int i = 0; i < size; i++) {
        dual[i] *= inverse;
        direction[i] *= inverse;
    }
    return length;
}

void lanczos_build(Lanczos *lanczos, const double *b, double radius, double tolerance) {
    int size = lanczos->system.size;
    double y[MAX_LANCZOS] = {0}, gain = 0;
    memcpy(lanczos->duals, b, (size_t)size * sizeof *b);
    for (lanczos->count = 0; lanczos->count < MAX_LANCZOS;) {
        int k = lanczos->count;
        double length = normalize_next(lanczos);
        if (k == 0)
            lanczos->slope = length;
        if (!(length > 0))
            return;
        double *direction = lanczos->basis + (size_t)k * size;
        double *image = lanczos->duals + (size_t)(k + 1) * size;
        lanczos->system.apply(lanczos->system.context, direction, image);
        lanczos->diagonal[k] = array_dot(direction, image, size);
        lanczos->beside[k] = k > 0 ? length : 0;
        lanczos->count++;
        double last = gain;
        gain = step_in_basis(lanczos, radius, y).gain;
        if (lanczos->count * (gain - last) < tolerance * gain)
            return;
    }
}

TrustStep lanczos_step(const Lanczos *lanczos, double radius, double *x) {
    int size = lanczos->system.size;
    double y[MAX_LANCZOS] = {0};
    TrustStep step = step_in_basis(lanczos, radius, y);
    memset(x, 0, (size_t)size * sizeof *x);
    for (int i = 0; i < lanczos->count; i++)
        add_scaled(x, y[i], lanczos->basis + (size_t)i * size, size);
    return step;
}
