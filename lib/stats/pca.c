#include "stats/pca.h"

#include "linalg/blas.h"

#include <math.h>

// A tie, as a symmetric cohort has, goes to the first whichever way it was rounded.
static double sign_of_largest(const double *values, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++)
        if (fabs(values[k]) > fabs(largest) + 1e-6)
            largest = values[k];
    return copysign(1, largest);
}

// u has `stride` columns.
static bool describe_components(Pca *pca, int count, const double *u, int stride,
                                const double *singular, Pool *pool, Error *err) {
    int rank = pca->directions.count;
    pca->deviations = POOL_RAW(pool, double, rank);
    pca->explained = POOL_RAW(pool, double, rank);
    pca->scores = pool_raw(pool, count, rank * sizeof(double));
    if (!pca->deviations || !pca->explained || !pca->scores)
        return out_of_memory(err);
    double total = 0;
    for (int component = 0; component < rank; component++)
        total = hypot(total, singular[component]);
    for (int component = 0; component < rank; component++) {
        Coef direction = cohort_shape(&pca->directions, component);
        double sign = sign_of_largest(direction.values, coef_size(&direction));
        coef_multiply(&direction, sign);
        pca->deviations[component] = singular[component] / sqrt(count - 1);
        pca->explained[component] = pow(singular[component] / total, 2);
        for (size_t i = 0; i < (size_t)count; i++)
            pca->scores[i * rank + component] =
                sign * singular[component] * u[i * stride + component];
    }
    return true;
}

bool pca_compute(Pca *pca, const Cohort *cohort, Pool *pool, Error *err) {
    int count = cohort->count, width = cohort_width(cohort), most = count < width ? count : width;
    if (!cohort_mean(&pca->mean, cohort, pool, err) ||
        !cohort_init(&pca->directions, cohort->model, cohort->degree, most, pool, err))
        return false;

    SCOPED_POOL(scratch);
    double *centered = pool_raw(scratch, count, width * sizeof(double));
    double *u = pool_raw(scratch, count, most * sizeof(double));
    double *singular = POOL_RAW(scratch, double, most);
    if (!centered || !u || !singular)
        return out_of_memory(err);
    for (size_t k = 0; k < (size_t)count * width; k++)
        centered[k] = cohort->values[k] - pca->mean.values[k % width];
    if (!lapack_svd(count, width, centered, u, singular, pca->directions.values, err))
        return false;

    double rounding = COHORT_RESOLUTION * cohort_norm(cohort) * sqrt(count);
    while (pca->directions.count > 0 && singular[pca->directions.count - 1] <= rounding)
        pca->directions.count--;
    if (pca->directions.count == 0)
        return FAIL(err, "the %d shapes are all alike, so they have no principal components",
                    count);
    return describe_components(pca, count, u, most, singular, pool, err);
}

bool pca_mode(Coef *mode, const Pca *pca, int component, double deviations, Pool *pool,
              Error *err) {
    if (!coef_copy(mode, &pca->mean, pca->mean.degree, pool, err))
        return false;
    const double *direction = cohort_shape(&pca->directions, component).values;
    for (int k = 0; k < coef_size(mode); k++)
        mode->values[k] += deviations * pca->deviations[component] * direction[k];
    return true;
}
