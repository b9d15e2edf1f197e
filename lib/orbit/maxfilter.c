#include "orbit/maxfilter.h"

#include "orbit/distance.h"

int maxfilter_count(Model model, int degree) {
    return 2 * model->channels * (harmonic_count(degree) - model->first_band) + 1;
}

// Close to normal, from additions alone: a logarithm's last bit differs between C libraries.
static double bell(Random *random) {
    double sum = -2;
    for (int k = 0; k < 4; k++)
        sum += random_uniform(random);
    return sum;
}

// Of the coefficients of band l. Low bands, which hold most of a real shape, steer the rotation,
// and high ones still count. Above band 8 they fall faster, or the search would crawl.
static double spread(int l) {
    return 64.0 / ((2 * l + 1) * (64 + l * l));
}

void maxfilter_template(Coef *filter, uint64_t seed, int index) {
    Random random = {seed};
    random.state = random_bits(&random) + (uint64_t)index;
    random.state = random_bits(&random);
    double square = 0;
    for (int l = 0; l <= filter->degree; l++)
        for (int channel = 0; channel < filter->model->channels; channel++)
            for (int i = 0; i <= 2 * l; i++) {
                double value = l < filter->model->first_band ? 0 : bell(&random) * spread(l);
                coef_band(filter, channel, l)[i] = value;
                square += value * value;
            }
    for (int i = 0; square > 0 && i < coef_size(filter); i++)
        filter->values[i] /= sqrt(square);
}

bool maxfilter_evaluate(double *values, const Coef *coef, uint64_t seed, Error *err) {
    SCOPED_POOL(scratch);
    OrbitSearch *search = orbit_search_new(coef->model, coef->degree, scratch, err);
    OrbitShape shape;
    Coef filter;
    if (!search || !orbit_prepare(&shape, search, coef, scratch, err) ||
        !coef_init(&filter, coef->model, coef->degree, scratch, err))
        return false;
    for (int index = 0; index < maxfilter_count(coef->model, coef->degree); index++) {
        SCOPED_POOL(pool);
        OrbitShape prepared;
        OrbitMatch match;
        maxfilter_template(&filter, seed, index);
        if (!orbit_prepare(&prepared, search, &filter, pool, err) ||
            !orbit_compare(&match, search, &shape, &prepared, ORBIT_FIND, INFINITY, err))
            return false;
        values[index] = match.correlation;
    }
    return true;
}
