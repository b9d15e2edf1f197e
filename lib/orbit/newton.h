// The steps of Newton's method on rotations. They are inline for the sake of the orbit search.
#pragma once

#include "harm/rotation.h"

#include <float.h>

// Of a residual between vectors of norm 1.
#define RESIDUAL_ROUNDING (4 * DBL_EPSILON)

enum { MAX_STEPS = 60, MAX_RETREATS = 10 };

// A correlation to second order in a turn v: gradient . v - v . bending v / 2.
typedef struct {
    Vec3 gradient;
    Mat3 bending;
    double slope_noise;
} Quadratic;

static inline Mat3 symmetric_part(Mat3 m) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < i; j++)
            m.at[i][j] = m.at[j][i] = (m.at[i][j] + m.at[j][i]) / 2;
    return m;
}

// From the residual in place of a, which keeps the digits when the two are close.
static inline Vec3 gradient_along(const Coef *residual, const Coef rates[3]) {
    return coef_products_of_one(residual, rates, 1, residual->degree);
}

// The usual case, near a clear maximum, needs no eigenvectors. False if this is not it.
static inline bool plain_step(Vec3 *step, double *stiffness, const Quadratic *local, double reach) {
    const double(*m)[3] = local->bending.at;
    double trace = m[0][0] + m[1][1] + m[2][2], det = mat3_det(local->bending), minors = 0;
    for (int i = 0, j = 2; i < 3; j = i++)
        minors += m[i][i] * m[j][j] - m[i][j] * m[i][j];
    if (!(trace > 1e-4 && minors > 0 && det > 1e-6 * trace * trace * trace))
        return false;
    // Newton's method on the characteristic polynomial stays below the least eigenvalue.
    double x = 0;
    for (int k = 0; k < 3; k++)
        x += (det - x * (minors - x * (trace - x))) / (minors - x * (2 * trace - 3 * x));
    *stiffness = x * (1 - 1e-6);
    *step = mat3_apply(mat3_inverse(local->bending), local->gradient);
    return vec3_norm(*step) <= reach;
}

// Uphill along each principal axis, by at most `reach`, and by all of it out of a saddle.
static inline Vec3 guarded_step(const Quadratic *local, double reach, double *stiffness) {
    double bends[3];
    Mat3 axes = mat3_eigen(local->bending, bends);
    *stiffness = bends[2];
    Vec3 step = {0};
    for (int k = 0; k < 3; k++) {
        double slope = vec3_dot(local->gradient, mat3_column(axes, k));
        double length = fabs(slope) > local->slope_noise ? fmin(fabs(slope / bends[k]), reach) : 0;
        if (bends[k] < -1e-3 * bends[0] - local->slope_noise)
            length = reach;
        step = vec3_add_scaled(step, copysign(length, slope), mat3_column(axes, k));
    }
    return step;
}

// Uphill, by about `reach` at most. *stiffness is the least downward curvature.
static inline Vec3 newton_step(const Quadratic *local, double reach, double *stiffness) {
    Vec3 step;
    if (plain_step(&step, stiffness, local, reach))
        return step;
    return guarded_step(local, reach, stiffness);
}

// Short enough not to jump over a peak of that degree.
static inline double newton_reach(int degree) {
    return fmax(0.1, 1.0 / (degree + 1));
}

static inline Quaternion turn_by(Vec3 step, Quaternion start) {
    return quaternion_unit(quaternion_multiply((Quaternion){1, vec3_scale(step, 0.5)}, start));
}
