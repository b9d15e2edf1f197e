#include "stats/design.h"

#include <math.h>
#include <string.h>

// A term is new if more than this share of its length is.
#define MIN_NEW_SHARE 1e-10

static double length_of(const double *term, int count) {
    double length = 0;
    for (int i = 0; i < count; i++)
        length = hypot(length, term[i]);
    return length;
}

static double dot(const double *term, int count, const double *column, size_t stride) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += term[i] * column[i * stride];
    return sum;
}

// Gram-Schmidt against the first terms, twice, which leaves column orthogonal to rounding.
static void project_out(const Design *design, int terms, double *column, size_t stride) {
    for (int step = 0; step < 2 * terms; step++) {
        const double *term = design->basis + (size_t)(step % terms) * design->count;
        double along = dot(term, design->count, column, stride);
        for (int i = 0; i < design->count; i++)
            column[i * stride] -= along * term[i];
    }
}

bool design_add(Design *design, const double *term, bool *added, Pool *pool, Error *err) {
    size_t count = design->count;
    double *basis = POOL_RESIZE(pool, double, design->basis, (design->rank + 1) * count);
    if (!basis)
        return out_of_memory(err);
    design->basis = basis;
    double *fresh = basis + design->rank * count;
    memcpy(fresh, term, count * sizeof(double));
    project_out(design, design->rank, fresh, 1);
    double length = length_of(fresh, design->count);
    *added = length > MIN_NEW_SHARE * length_of(term, design->count);
    if (!*added)
        return true;
    for (size_t i = 0; i < count; i++)
        fresh[i] /= length;
    design->last_length = length;
    design->rank++;
    return true;
}

void design_adjust(const Design *design, double *responses, int width) {
    for (int column = 0; column < width; column++)
        project_out(design, design->nuisance, responses + column, width);
}

Fit design_fit(const Design *design, const double *column, int width) {
    Fit fit = {0};
    for (int term = 0; term < design_tested(design); term++) {
        double along = dot(design_tested_term(design, term), design->count, column, width);
        fit.tested += along * along;
        fit.coefficient = along / design->last_length;
    }
    for (size_t i = 0; i < (size_t)design->count; i++)
        fit.total += column[i * width] * column[i * width];
    return fit;
}
