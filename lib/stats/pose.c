#include "stats/pose.h"

#include "harm/rotation.h"
#include "orbit/distance.h"

// Between eigenvalues, as a share of their scale. An axis amplifies errors by its inverse.
#define MIN_GAP 1e-3

// Generic, with the same low bands at every degree. They dominate, so the pose seldom follows L.
static bool make_template(Coef *template, const Coef *like, Pool *pool, Error *err) {
    if (!coef_init(template, like->model, like->degree, pool, err))
        return false;
    Random random = {DEFAULT_SEED};
    for (int l = 1; l <= like->degree; l++)
        for (int channel = 0; channel < like->model->channels; channel++)
            for (int k = 0; k <= 2 * l; k++)
                coef_band(template, channel, l)[k] = (random_uniform(&random) - 0.5) / (l * l);
    return true;
}

// False if two eigenvalues are too close for their vectors to mean anything.
static bool distinct_axes(Mat3 *axes, Mat3 symmetric, double scale) {
    double values[3];
    *axes = mat3_eigen(symmetric, values);
    return fmin(values[0] - values[1], values[1] - values[2]) > MIN_GAP * scale;
}

// Diagonalizes the quadratic form of band 2 (Theorem 6.2).
static bool scalar_frame(Pose *frame, const Coef *shape) {
    if (shape->degree < 2)
        return false;
    Mat3 axes;
    if (!distinct_axes(&axes, coef_quadrupole(shape), coef_band_norm(shape, 1, shape->degree)))
        return false;
    *frame = (Pose){mat3_transpose(axes), MAT3_IDENTITY};
    return true;
}

// Diagonalizes the matrix of band 1 by its singular vectors (Proposition 4.6).
static bool vector_frame(Pose *frame, const Coef *shape) {
    if (shape->degree < 1)
        return false;
    Mat3 linear = coef_band_one(shape), axes;
    double norm = coef_norm(shape);
    if (!distinct_axes(&axes, mat3_multiply(mat3_transpose(linear), linear), norm * norm))
        return false;
    Mat3 images = mat3_multiply(linear, axes);
    Vec3 first = vec3_unit(mat3_column(images, 0)), second = vec3_unit(mat3_column(images, 1));
    *frame = (Pose){mat3_transpose(axes),
                    mat3_transpose(mat3_from_columns(first, second, vec3_cross(first, second)))};
    return true;
}

// Tries the frame, and its half turn about each axis.
static bool choose_signs(Pose *pose, Pose frame, const Coef *shape, const Coef *template,
                         Error *err) {
    SCOPED_POOL(scratch);
    double best = INFINITY;
    for (int signs = 0; signs < 4; signs++) {
        double x = signs & 1 ? -1 : 1, y = signs & 2 ? -1 : 1;
        Mat3 turn = {{{x, 0, 0}, {0, y, 0}, {0, 0, x * y}}};
        Pose candidate = {mat3_multiply(turn, frame.sphere), mat3_multiply(turn, frame.ambient)};
        Coef posed;
        if (!coef_copy(&posed, shape, shape->degree, scratch, err) ||
            !coef_rotate(&posed, candidate.sphere, candidate.ambient, err))
            return false;
        double mismatch = 0;
        for (int k = 0; k < coef_size(shape); k++)
            mismatch -= posed.values[k] * template->values[k];
        if (signs == 0 || mismatch < best) {
            best = mismatch;
            *pose = candidate;
        }
    }
    return true;
}

bool pose_canonical(Pose *pose, const Coef *shape, Error *err) {
    SCOPED_POOL(scratch);
    Coef template;
    if (!make_template(&template, shape, scratch, err))
        return false;
    Pose frame;
    if (shape->model->is_vector ? vector_frame(&frame, shape) : scalar_frame(&frame, shape))
        return choose_signs(pose, frame, shape, &template, err);

    coef_multiply(&template, coef_band_norm(shape, 1, shape->degree));
    OrbitMatch match;
    if (!orbit_match(&match, &template, shape, err))
        return false;
    *pose = (Pose){match.sphere, match.ambient};
    return true;
}
