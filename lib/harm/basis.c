#include "harm/basis.h"

#include "harm/legendre.h"

void basis_evaluate(int degree, Vec3 u, double *y) {
    double cosine = 1, sine = 0; // Y_mm and Y_m,-m
    for (int m = 0; m <= degree; m++) {
        if (m > 0) {
            double step = sqrt(m == 1 ? 3 : (2 * m + 1.0) / (2 * m)), last = cosine;
            cosine = step * (last * u.x - sine * u.y);
            sine = step * (last * u.y + sine * u.x);
        }
        double value = 1, older = 0; // older is already divided by its factor
        for (int l = m; l <= degree; l++) {
            if (l > m) {
                double factor = sqrt((4.0 * l * l - 1) / (l * l - m * m));
                double next = factor * (u.z * value - older);
                older = value / factor;
                value = next;
            }
            y[harmonic_index(l, -m)] = value * sine;
            y[harmonic_index(l, m)] = value * cosine;
        }
    }
}

bool basis_synthesize(const Coef *coef, const Vec3 *sphere, int count, double *values, Error *err) {
    SCOPED_POOL(scratch);
    Recurrence recurrence;
    if (!recurrence_init(&recurrence, coef->degree, scratch, err))
        return false;
    PointBlock block;
    for (int first = 0; first < count; first += BLOCK_POINTS) {
        int size = point_block_load(&block, sphere + first, count - first);
        legendre_kernel(isa_best()).synthesize(&recurrence, coef, &block);
        for (int i = 0; i < size; i++)
            for (int channel = 0; channel < coef->model->channels; channel++)
                *values++ = block.values[channel][i];
    }
    return true;
}
