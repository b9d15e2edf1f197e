#include "harm/matrices.h"

Mat3 coef_band_one(const Coef *coef) {
    Mat3 m;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            m.at[row][column] = coef_band(coef, row, 1)[(column + 2) % 3]; // stored as y, z, x
    return m;
}

Mat3 coef_quadrupole(const Coef *coef) {
    const double *band = coef_band(coef, 0, 2);
    double xy = band[0] * M_SQRT1_2, yz = band[1] * M_SQRT1_2, xz = band[3] * M_SQRT1_2;
    double axial = band[2] / sqrt(6), planar = band[4] * M_SQRT1_2;
    return (Mat3){{{planar - axial, xy, xz}, {xy, -planar - axial, yz}, {xz, yz, 2 * axial}}};
}

Mat3 coef_products(const Coef p[3], const Coef q[3], int first, int last) {
    Vec3 x = {0}, y = {0}, z = {0};
    for (int channel = 0; channel < p->model->channels; channel++) {
        int start = channel * harmonic_count(p->degree);
        for (int i = start + first * first; i < start + harmonic_count(last); i++) {
            Vec3 left = {p[0].values[i], p[1].values[i], p[2].values[i]};
            x = vec3_add_scaled(x, q[0].values[i], left);
            y = vec3_add_scaled(y, q[1].values[i], left);
            z = vec3_add_scaled(z, q[2].values[i], left);
        }
    }
    return mat3_from_columns(x, y, z);
}

Mat3 coef_channel_products(const Coef *p, const Coef *q, int first, int last) {
    Coef left[3], right[3];
    for (int k = 0; k < 3; k++) {
        left[k] = (Coef){MODEL_RADIAL, p->degree, coef_band(p, k, 0)};
        right[k] = (Coef){MODEL_RADIAL, q->degree, coef_band(q, k, 0)};
    }
    return coef_products(left, right, first, last);
}
