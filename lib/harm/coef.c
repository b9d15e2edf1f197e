#include "harm/coef.h"

#include <math.h>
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
