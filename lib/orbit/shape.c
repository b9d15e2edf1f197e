#include "orbit/shape.h"

#include "orbit/joint.h"

#include <float.h>
#include <string.h>

const Quaternion AXIAL_POSES[AXIAL_POSE_COUNT] = {
    {1, {0, 0, 0}}, {0, {1, 0, 0}}, {0, {0, 1, 0}}, {0, {0, 0, 1}}};

static int spectrum_size(int degree) {
    return 3 * degree;
}

bool orbit_shape_init(OrbitShape *shape, Model model, int degree, Pool *pool, Error *err) {
    *shape = (OrbitShape){.bands = POOL_NEW(pool, BandRates, degree + 1),
                          .spectrum = POOL_NEW(pool, double, spectrum_size(degree))};
    if (!shape->bands || !shape->spectrum)
        return out_of_memory(err);
    return coef_init(&shape->unit, model, degree, pool, err);
}

// Copies bands 1 to L at norm 1, and returns the norm that they had.
static double copy_unit(Coef *unit, const Coef *coef) {
    coef_assign(unit, coef);
    for (int channel = 0; channel < unit->model->channels; channel++)
        *coef_band(unit, channel, 0) = 0;
    double largest = 0;
    for (int i = 0; i < coef_size(unit); i++)
        largest = fmax(largest, fabs(unit->values[i]));
    if (largest < DBL_MIN)
        return 0;
    // A power of two first, so that no square overflows or underflows.
    double magnitude = ldexp(1, ilogb(largest));
    coef_multiply(unit, 1 / magnitude);
    double norm = coef_norm(unit);
    coef_multiply(unit, 1 / norm);
    return magnitude * norm;
}

// The turn of space that makes band 1 symmetric, with eigenvalues of one sign.
static Mat3 measure_band_one(OrbitShape *shape) {
    Svd3 svd = svd3_signed(coef_band_one(&shape->unit));
    memcpy(shape->spectrum, svd.values, sizeof svd.values);

    double sign = svd.values[2] < 0 ? -1 : 1;
    Vec3 lengths = {svd.values[0], svd.values[1], fabs(svd.values[2])};
    double mean = (lengths.x + lengths.y + lengths.z) / 3;
    shape->isotropic = sign * mean;
    shape->traceless = vec3_distance(lengths, (Vec3){mean, mean, mean});
    for (int i = 1; model_has_signal(shape->unit.model) && i < harmonic_count(1); i++)
        shape->traceless = hypot(shape->traceless, joint_signal(&shape->unit)[i]);
    shape->extreme = lengths.x - mean;
    Mat3 signs = {{{sign, 0, 0}, {0, sign, 0}, {0, 0, 1}}};
    return mat3_multiply(svd.right, mat3_multiply(signs, mat3_transpose(svd.left)));
}

// That of band 1 of a vector function is left to measure_band_one.
static void band_spectrum(const Coef *coef, int l, double values[3]) {
    if (!coef->model->is_vector && l == 2) {
        mat3_eigen(coef_quadrupole(coef), values);
    } else if (!coef->model->is_vector) {
        values[0] = coef_band_norm(coef, l, l);
    } else if (l > 1) {
        mat3_eigen(coef_channel_products(coef, coef, l, l), values);
        for (int k = 0; k < 3; k++)
            values[k] = sqrt(fmax(values[k], 0));
    }
}

static double largest_rate(const Coef rates[3], int l) {
    double squares[3];
    mat3_eigen(coef_products(rates, rates, l, l), squares);
    return sqrt(squares[0]);
}

static void set_pose(OrbitShape *shape, const Wigner *wigner, Coef rates[3]) {
    Coef *unit = &shape->unit;
    bool turn_space = unit->model->is_vector && unit->degree > 0;
    shape->ambient_pose = turn_space ? measure_band_one(shape) : MAT3_IDENTITY;
    if (turn_space)
        coef_rotate_ambient(unit, shape->ambient_pose);

    double squares[3];
    wigner_rates(wigner, TURN_BOTH, unit, rates);
    Mat3 onto_axes =
        mat3_transpose(mat3_eigen(coef_products(rates, rates, 1, unit->degree), squares));
    shape->asymmetry = squares[0] > 0 ? squares[2] / squares[0] : 0;
    shape->pose = quaternion_from_matrix(onto_axes);
    wigner_rotate(wigner, shape->pose, unit, unit);
    if (turn_space) {
        coef_rotate_ambient(unit, onto_axes);
        shape->ambient_pose = mat3_multiply(onto_axes, shape->ambient_pose);
    }
}

void orbit_shape_set(OrbitShape *shape, const Coef *coef, const Wigner *wigner,
                     Coef scratch[ORBIT_SCRATCH]) {
    Coef *unit = &shape->unit, *joint = &scratch[0], *other = &scratch[3];
    shape->mean = coef->model->is_vector ? 0 : coef->values[0];
    shape->signal_mean = model_has_signal(coef->model) ? *joint_signal(coef) : 0;
    shape->size = copy_unit(unit, coef);
    set_pose(shape, wigner, joint);

    wigner_rates(wigner, TURN_BOTH, unit, joint);
    wigner_rates(wigner, TURN_SPHERE, unit, other);
    for (int l = 1; l <= unit->degree; l++) {
        BandRates *band = &shape->bands[l];
        band->norm = coef_band_norm(unit, l, l);
        band->rate = largest_rate(other, l);
        band->joint_rate = coef->model->is_vector ? largest_rate(joint, l) : band->rate;
        band->twist = coef_band_norm(&joint[2], l, l);
        band_spectrum(unit, l, shape->spectrum + spectrum_size(l - 1));
    }
    wigner_rates(wigner, TURN_BOTH, &joint[2], other);
    for (int l = 1; l <= unit->degree; l++)
        shape->bands[l].twist2 = coef_band_norm(&other[2], l, l);
}

double orbit_shape_distance(const OrbitShape *a, const OrbitShape *b, double unit_square) {
    double fixed = hypot(a->mean - b->mean, a->size - b->size);
    if (a->signal_mean != b->signal_mean)
        fixed = hypot(fixed, a->signal_mean - b->signal_mean);
    return hypot(fixed, sqrt(a->size) * sqrt(b->size) * sqrt(fmax(unit_square, 0)));
}

// By the inequalities of Mirsky and of Hoffman and Wielandt, band by band. A small singular value
// is the root of an eigenvalue, and has only half the digits.
double orbit_shape_spectral_square(const OrbitShape *a, const OrbitShape *b) {
    double square = 0;
    for (int i = 0; i < spectrum_size(a->unit.degree); i++)
        square += (a->spectrum[i] - b->spectrum[i]) * (a->spectrum[i] - b->spectrum[i]);
    double rounding = a->unit.model->is_vector ? 8 * sqrt(DBL_EPSILON) : 64 * DBL_EPSILON;
    double root = fmax(sqrt(square) - rounding, 0);
    return root * root;
}

// A half turn about an axis only changes signs, so the terms fall into four classes.
double orbit_shape_axial_correlation(const OrbitShape *a, const OrbitShape *b) {
    double sums[2][2] = {0}; // by whether the turns about z and about x negate a term
    for (int channel = 0; channel < a->unit.model->channels; channel++) {
        bool spatial = a->unit.model->is_vector && channel < 3;
        int by_z = spatial && channel != 2, by_x = spatial && channel != 0;
        for (int l = 1; l <= a->unit.degree; l++) {
            const double *p = coef_band(&a->unit, channel, l) + l;
            const double *q = coef_band(&b->unit, channel, l) + l;
            sums[by_z][(by_x + l) % 2] += p[0] * q[0];
            for (int m = 1; m <= l; m++) {
                sums[(by_z + m) % 2][(by_x + l + m) % 2] += p[m] * q[m];
                sums[(by_z + m) % 2][(by_x + l + m + 1) % 2] += p[-m] * q[-m];
            }
        }
    }
    return fmax(sums[0][0] + sums[0][1] + fabs(sums[1][0] + sums[1][1]),
                sums[0][0] - sums[0][1] + fabs(sums[1][0] - sums[1][1]));
}
