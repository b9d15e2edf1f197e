#include "diag/truncation.h"

#include "base/limits.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

enum { FIRST_TRIAL = 12, LAST_TRIAL = 48 };

double truncation_bound(double area, int degree) {
    return area / (2 * PI * (degree + 1) * (degree + 2));
}

static double residual_at(const Coef *coef, double residual, int degree) {
    return residual + pow(coef_band_norm(coef, degree + 1, coef->degree), 2);
}

double squared_size(const Coef *coef, double residual) {
    return residual_at(coef, residual, -1);
}

int sufficient_degree(const Coef *coef, double residual) {
    double allowed = pow(SUFFICIENT_RESIDUAL, 2) * squared_size(coef, residual);
    for (int degree = 0; degree <= coef->degree; degree++)
        if (residual_at(coef, residual, degree) <= allowed)
            return degree;
    // Too few bands show no trend, and then the bound's own rate stands in.
    int half = coef->degree / 2;
    double rate = half == 0 ? 2
                            : log(residual_at(coef, residual, half) / residual) /
                                  log((coef->degree + 1.0) / (half + 1));
    double degree = (coef->degree + 1) * pow(residual / allowed, 1 / rate) - 1;
    return (int)fmin(ceil(degree), MAX_DEGREE + 1);
}

bool measure_sufficient_degree(int *degree, const SphereMap *map, Recipe recipe, Error *err) {
    for (int trial = FIRST_TRIAL; trial <= LAST_TRIAL && *degree > recipe.degree; trial *= 2) {
        if (trial <= recipe.degree)
            continue;
        SCOPED(record_clear) Record again = {0};
        recipe.degree = trial;
        recipe.sample_degree = trial > recipe.sample_degree ? trial : recipe.sample_degree;
        if (!rerun_map(&again, map, recipe, err))
            return !is_out_of_memory(err);
        *degree = 0;
        EACH_MODEL (model) {
            Coef coef;
            if (!record_get_coef(&again, model, &coef, &again.pool, err))
                return false;
            double residual = record_diag(&again, model_diag("truncation", model).text);
            *degree = (int)fmax(*degree, sufficient_degree(&coef, residual));
        }
    }
    return true;
}
