#include "invariant/frame/gap.h"

#include "form/real_double.h"

#include "invariant/tuple.h"

#include <string.h>

static Eigen axes_of(const Coef *coef) {
    return principal_axes(
        &(Tuple){coef->model, coef->degree, DBL_MANT_DIG, .values = coef->values});
}

void quadrupole_eigenvalues(const Coef *radial, double values[3]) {
    Eigen axes = axes_of(radial);
    memcpy(values, axes.values, sizeof axes.values);
}

double frame_gap(const Coef *coef) {
    return least_gap(axes_of(coef).values);
}
