#include "harm/legendre.h"

bool recurrence_init(Recurrence *recurrence, int degree, Pool *pool, Error *err) {
    int size = (degree + 1) * (degree + 2) / 2 + 1; // the last step of the last order looks ahead
    *recurrence = (Recurrence){degree, POOL_NEW(pool, double, size), POOL_NEW(pool, double, size)};
    if (!recurrence->slope || !recurrence->scale)
        return out_of_memory(err);
    double diagonal = 1;
    for (int m = 0; m <= degree; m++) {
        double *slope = recurrence->slope + recurrence_offset(recurrence, m);
        double *scale = recurrence->scale + recurrence_offset(recurrence, m), last = 1;
        if (m > 0)
            diagonal *= sqrt(m == 1 ? 3 : (2 * m + 1.0) / (2 * m));
        scale[m] = diagonal;
        for (int l = m + 1; l <= degree; l++) {
            double factor = sqrt((4.0 * l * l - 1) / (l * l - m * m));
            scale[l] = l == m + 1 ? scale[m] : scale[l - 2] * factor / last;
            slope[l] = factor * scale[l - 1] / scale[l];
            last = factor;
        }
    }
    return true;
}

int point_block_load(PointBlock *block, const Vec3 *sphere, int count) {
    for (int i = 0; i < BLOCK_POINTS; i++) {
        Vec3 u = i < count ? sphere[i] : (Vec3){0, 0, 0};
        block->x[i] = u.x;
        block->y[i] = u.y;
        block->z[i] = u.z;
    }
    return count < BLOCK_POINTS ? count : BLOCK_POINTS;
}
