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

// Over bands first to last of so many channels, which lie `stride` apart.
static inline Mat3 products(const double *p[3], const double *q[3], int channels, int stride,
                            int first, int last) {
    Vec3 x = {0}, y = {0}, z = {0};
    for (int start = 0; start < channels * stride; start += stride)
        for (int i = start + first * first; i < start + harmonic_count(last); i++) {
            Vec3 left = {p[0][i], p[1][i], p[2][i]};
            x = vec3_add_scaled(x, q[0][i], left);
            y = vec3_add_scaled(y, q[1][i], left);
            z = vec3_add_scaled(z, q[2][i], left);
        }
    return mat3_from_columns(x, y, z);
}

Mat3 coef_products(const Coef p[3], const Coef q[3], int first, int last) {
    const double *left[] = {p[0].values, p[1].values, p[2].values};
    const double *right[] = {q[0].values, q[1].values, q[2].values};
    return products(left, right, p->model->channels, harmonic_count(p->degree), first, last);
}

Mat3 coef_channel_products(const Coef *p, const Coef *q, int first, int last) {
    const double *left[] = {coef_band(p, 0, 0), coef_band(p, 1, 0), coef_band(p, 2, 0)};
    const double *right[] = {coef_band(q, 0, 0), coef_band(q, 1, 0), coef_band(q, 2, 0)};
    return products(left, right, 1, harmonic_count(p->degree), first, last);
}
