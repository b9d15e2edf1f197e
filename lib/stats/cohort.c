#include "stats/cohort.h"

#include "stats/motion.h"

#include <math.h>
#include <string.h>

bool cohort_init(Cohort *cohort, Model model, int degree, int count, Pool *pool, Error *err) {
    *cohort = (Cohort){model, degree, count, NULL, false};
    cohort->values = pool_new(pool, count, cohort_width(cohort) * sizeof(double));
    return cohort->values || out_of_memory(err);
}

void cohort_set(Cohort *cohort, int index, const Coef *shape) {
    Coef row = cohort_shape(cohort, index);
    coef_assign(&row, shape);
}

void cohort_drop_offsets(Cohort *cohort) {
    if (cohort->model->first_band == 0 || cohort->placed)
        return;
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        for (int channel = 0; channel < cohort->model->channels; channel++)
            *coef_band(&shape, channel, 0) = 0;
    }
}

double *cohort_copy_rows(const Cohort *cohort, Pool *pool) {
    return pool_copy(pool, cohort->values, cohort->count, cohort_width(cohort) * sizeof(double));
}

void cohort_average(const Cohort *cohort, Coef *average) {
    int width = cohort_width(cohort);
    memset(average->values, 0, width * sizeof(double));
    for (int i = 0; i < cohort->count; i++) {
        const double *row = cohort_shape(cohort, i).values;
        for (int k = 0; k < width; k++)
            average->values[k] += row[k];
    }
    coef_multiply(average, 1.0 / cohort->count);
}

bool cohort_mean(Coef *mean, const Cohort *cohort, Pool *pool, Error *err) {
    if (!coef_init(mean, cohort->model, cohort->degree, pool, err))
        return false;
    cohort_average(cohort, mean);
    return true;
}

double cohort_norm(const Cohort *cohort) {
    double norm = 0;
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        norm = hypot(norm, coef_norm(&shape));
    }
    return norm / sqrt(cohort->count);
}

double *cohort_distances(const Cohort *cohort, const Coef *shape, Pool *pool) {
    double *distances = POOL_RAW(pool, double, cohort->count);
    for (int i = 0; distances && i < cohort->count; i++) {
        Coef row = cohort_shape(cohort, i);
        distances[i] = coef_distance(&row, shape, cohort->placed);
    }
    return distances;
}
