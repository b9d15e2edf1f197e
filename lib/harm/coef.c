#include "harm/coef.h"

#include <string.h>

bool coef_init(Coef *coef, Model model, int degree, Pool *pool, Error *err) {
    *coef = (Coef){model, degree, NULL};
    coef->values = POOL_NEW(pool, double, coef_size(coef));
    return coef->values || out_of_memory(err);
}

void coef_assign(Coef *target, const Coef *source) {
    size_t kept = harmonic_count(target->degree < source->degree ? target->degree : source->degree);
    for (int channel = 0; channel < source->model->channels; channel++)
        memcpy(coef_band(target, channel, 0), coef_band(source, channel, 0), kept * sizeof(double));
}

bool coef_copy(Coef *copy, const Coef *coef, int degree, Pool *pool, Error *err) {
    Coef source = *coef;
    if (!coef_init(copy, source.model, degree, pool, err))
        return false;
    coef_assign(copy, &source);
    return true;
}

double coef_band_norm(const Coef *coef, int first, int last) {
    double sum = 0;
    for (int channel = 0; channel < coef->model->channels; channel++) {
        const double *values = coef_band(coef, channel, 0);
        for (int i = first * first; i < harmonic_count(last); i++)
            sum += values[i] * values[i];
    }
    return sqrt(sum);
}

double coef_norm(const Coef *coef) {
    return coef_band_norm(coef, coef->model->first_band, coef->degree);
}

void coef_multiply(Coef *coef, double factor) {
    for (int i = 0; i < coef_size(coef); i++)
        coef->values[i] *= factor;
}

void coef_mirror(Coef *coef) {
    for (int channel = 0; channel < coef->model->channels; channel++)
        for (int l = 0; l <= coef->degree; l++) {
            double *band = coef_band(coef, channel, l);
            for (int i = 0; model_band_is_odd(coef->model, l) && i <= 2 * l; i++)
                band[i] = -band[i];
        }
}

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

uint64_t fingerprint_add(uint64_t fingerprint, double value) {
    uint64_t bits = 0;
    if (value != 0) // of either sign
        memcpy(&bits, &value, sizeof bits);
    return random_bits(&(Random){fingerprint ^ bits});
}

uint64_t coef_fingerprint(const Coef *coef) {
    uint64_t fingerprint = 0;
    for (int k = 0; k < coef_size(coef); k++)
        fingerprint = fingerprint_add(fingerprint, coef->values[k]);
    return fingerprint;
}
