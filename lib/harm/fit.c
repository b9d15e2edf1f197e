#include "harm/fit.h"

#include "harm/legendre.h"
#include "linalg/array.h"
#include "linalg/conjugate.h"

// The channels are those of MODELS, in order: the radius, then x, y and z.
typedef struct {
    double *sums;    // of weight * value * Y_lm, a channel after another
    double *moments; // of weight * Y_lm, to twice the degree
    double square;   // the sum of weight * radius^2, which both models share
} Projection;

static Vec3 find_center(const Samples *samples) {
    // Offsets from one sample keep their digits however far away the origin is.
    Vec3 sum = {0, 0, 0};
    double total = 0;
    for (int i = 0; i < samples->count; i++) {
        sum = vec3_add_scaled(sum, samples->weights[i],
                              vec3_sub(samples->points[i], samples->points[0]));
        total += samples->weights[i];
    }
    return vec3_add_scaled(samples->points[0], 1 / total, sum);
}

static bool project(Projection *projection, const Samples *samples, Vec3 center, int degree,
                    Pool *pool, Error *err) {
    Recurrence single, twice;
    *projection = (Projection){POOL_NEW(pool, double, harmonic_count(degree) * BLOCK_CHANNELS),
                               POOL_NEW(pool, double, harmonic_count(2 * degree)), 0};
    if (!projection->sums || !projection->moments)
        return out_of_memory(err);
    if (!recurrence_init(&single, degree, pool, err) ||
        !recurrence_init(&twice, 2 * degree, pool, err))
        return false;
    PointBlock block;
    for (int first = 0; first < samples->count; first += BLOCK_POINTS) {
        int size = point_block_load(&block, samples->sphere + first, samples->count - first);
        for (int i = 0; i < BLOCK_POINTS; i++)
            block.values[0][i] = i < size ? samples->weights[first + i] : 0;
        legendre_kernel(isa_best()).analyze(&twice, &block, 1, projection->moments);
        double square = 0;
        for (int i = 0; i < BLOCK_POINTS; i++) {
            Vec3 offset = vec3_sub(i < size ? samples->points[first + i] : center, center);
            double weight = block.values[0][i], radius = vec3_norm(offset);
            block.values[0][i] = weight * radius;
            block.values[1][i] = weight * offset.x;
            block.values[2][i] = weight * offset.y;
            block.values[3][i] = weight * offset.z;
            square += weight * radius * radius;
        }
        projection->square += square;
        legendre_kernel(isa_best()).analyze(&single, &block, BLOCK_CHANNELS, projection->sums);
    }
    return true;
}

static void apply_gram(void *gram, const double *x, double *product) {
    gram_apply(isa_best(), gram, x, product);
}

// The Gram matrix is close to the identity, so a few steps do.
static bool solve_model(Coef *coef, double *residual, Gram *gram, const double *sums, double square,
                        Error *err) {
    int size = harmonic_count(coef->degree);
    LinearSystem system = {size, apply_gram, NULL, gram};
    for (int channel = 0; channel < coef->model->channels; channel++) {
        bool converged;
        if (!conjugate_gradients(&system, sums + channel * size, 1e-15 * sqrt(square), 200,
                                 coef_band(coef, channel, 0), &converged, err))
            return false;
        if (!converged)
            return FAIL_AS(err, ERROR_DEGREE_TOO_HIGH,
                           "the least-squares fit at L = %d did not converge", coef->degree);
    }
    *residual = fmax(0, square - array_dot(coef->values, sums, coef_size(coef)));
    return true;
}

bool fit_samples(Fit *fit, const Samples *samples, int degree, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    if (samples->count < harmonic_count(degree))
        return FAIL_AS(err, ERROR_DEGREE_TOO_HIGH,
                       "%d samples cannot carry L = %d, which has %d coefficients", samples->count,
                       degree, harmonic_count(degree));
    fit->center = find_center(samples);
    Projection projection;
    if (!project(&projection, samples, fit->center, degree, scratch, err) ||
        !gram_init(&fit->gram, degree, projection.moments, pool, err) ||
        !gram_deviation(&fit->gram, &fit->gram_deviation, err))
        return false;
    if (!(fit->gram_deviation <= MAX_GRAM_DEVIATION))
        return FAIL_AS(
            err, ERROR_DEGREE_TOO_HIGH,
            "the %d samples cannot carry L = %d: they leave gaps on the sphere (their Gram "
            "matrix is %.2g from the identity, and the limit is %g)",
            samples->count, degree, fit->gram_deviation, MAX_GRAM_DEVIATION);
    const double *sums = projection.sums;
    for (int i = 0; i < MODEL_COUNT; i++) {
        if (!coef_init(&fit->coefs[i], &MODELS[i], degree, pool, err) ||
            !solve_model(&fit->coefs[i], &fit->residuals[i], &fit->gram, sums, projection.square,
                         err))
            return false;
        sums += coef_size(&fit->coefs[i]);
    }
    return true;
}

static double value_at(const Mesh *mesh, const double *values, const FacePoint *place) {
    const int *corner = mesh->faces[place->face].corner;
    return place->weight[0] * values[corner[0]] + place->weight[1] * values[corner[1]] +
           place->weight[2] * values[corner[2]];
}

bool fit_signal(Coef *coef, const Fit *fit, const Samples *samples, const Mesh *mesh,
                const double *values, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Gram gram = fit->gram;
    Recurrence recurrence;
    Coef sums;
    if (!coef_init(coef, MODEL_SIGNAL, gram.degree, pool, err) ||
        !coef_init(&sums, MODEL_SIGNAL, gram.degree, scratch, err) ||
        !recurrence_init(&recurrence, gram.degree, scratch, err))
        return false;
    // Offsets from one value keep their digits however large the mean is.
    double base = value_at(mesh, values, samples->places), square = 0, residual;
    PointBlock block;
    for (int first = 0; first < samples->count; first += BLOCK_POINTS) {
        int size = point_block_load(&block, samples->sphere + first, samples->count - first);
        for (int i = 0; i < BLOCK_POINTS; i++) {
            double offset =
                i < size ? value_at(mesh, values, &samples->places[first + i]) - base : 0;
            block.values[0][i] = i < size ? samples->weights[first + i] * offset : 0;
            square += block.values[0][i] * offset;
        }
        legendre_kernel(isa_best()).analyze(&recurrence, &block, 1, sums.values);
    }
    if (!solve_model(coef, &residual, &gram, sums.values, square, err))
        return false;
    coef->values[0] += base;
    return true;
}
