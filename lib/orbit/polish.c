#include "orbit/polish.h"

#include <float.h>

enum { MAX_STEPS = 60, MAX_RETREATS = 10 };

// Of a residual between vectors of norm 1.
#define RESIDUAL_ROUNDING (4 * DBL_EPSILON)

typedef struct {
    const Wigner *wigner;
    const Coef *a, *b;
    Coef *turned, *residual;      // b in the pose last tried, and a less that
    Coef *a_rates, *turned_rates; // three as the sphere and space turn, then three as space alone
} Newton;

// The correlation to second order in a turn v of the sphere: gradient . v - v . bending v / 2.
typedef struct {
    Vec3 gradient;
    Mat3 bending;
    double slope_noise;
} Quadratic;

static Peak try_pose(const Newton *newton, Quaternion sphere) {
    Peak peak = {.sphere = sphere, .ambient = MAT3_IDENTITY, .kabsch_gap = INFINITY};
    wigner_rotate(newton->wigner, sphere, newton->b, newton->turned);
    if (newton->a->model->is_vector) {
        Svd3 svd =
            svd3_signed(coef_channel_products(newton->a, newton->turned, 1, newton->a->degree));
        peak.ambient = mat3_multiply(svd.left, mat3_transpose(svd.right));
        peak.kabsch_gap = svd.values[1] + svd.values[2];
        coef_rotate_ambient(newton->turned, peak.ambient);
    }
    double square = 0;
    for (int i = 0; i < coef_size(newton->a); i++) {
        double difference = newton->a->values[i] - newton->turned->values[i];
        newton->residual->values[i] = difference;
        square += difference * difference;
    }
    peak.residual = sqrt(square);
    return peak;
}

// Joint turns, of shapes posed on their axes, have small rates wherever the bending is small. So
// it is not the difference of large numbers, however nearly symmetric the shapes are.
static void set_rates(const Wigner *wigner, const Coef *coef, Coef rates[6]) {
    wigner_rates(wigner, TURN_BOTH, coef, rates);
    if (coef->model->is_vector)
        wigner_rates(wigner, TURN_SPACE, coef, rates + 3);
}

// From the residual in place of a, which keeps the digits when the two are close.
static Vec3 gradient_along(const Coef *residual, const Coef rates[3]) {
    Vec3 sum = {0};
    for (int i = 0; i < coef_size(residual); i++)
        sum = vec3_add_scaled(sum, residual->values[i],
                              (Vec3){rates[0].values[i], rates[1].values[i], rates[2].values[i]});
    return sum;
}

// Space follows the sphere so as to stay at its best: the Schur complement.
static void eliminate_ambient(Quadratic *local, const Newton *newton) {
    int degree = newton->a->degree;
    Mat3 own = coef_products(newton->a_rates + 3, newton->turned_rates + 3, 1, degree);
    Mat3 coupling = coef_products(newton->a_rates, newton->turned_rates + 3, 1, degree);
    for (int k = 0; k < 3; k++)
        own.at[k][k] += DBL_EPSILON; // a needle turns freely about itself
    if (!(mat3_det(own) > 0))
        return;
    Mat3 follow = mat3_multiply(coupling, mat3_inverse(own));
    Mat3 relief = mat3_multiply(follow, mat3_transpose(coupling));
    Vec3 ambient_gradient = gradient_along(newton->residual, newton->turned_rates + 3);
    local->gradient = vec3_sub(local->gradient, mat3_apply(follow, ambient_gradient));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            local->bending.at[i][j] -= relief.at[i][j];
}

static Quadratic expand(const Newton *newton, double residual) {
    set_rates(newton->wigner, newton->turned, newton->turned_rates);
    Quadratic local = {gradient_along(newton->residual, newton->turned_rates),
                       coef_products(newton->a_rates, newton->turned_rates, 1, newton->a->degree),
                       8 * DBL_EPSILON * newton->a->degree * residual};
    if (newton->a->model->is_vector)
        eliminate_ambient(&local, newton);
    double(*m)[3] = local.bending.at;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < i; j++)
            m[i][j] = m[j][i] = (m[i][j] + m[j][i]) / 2;
    return local;
}

// The usual case, near a clear maximum, needs no eigenvectors. False if this is not it.
static bool plain_step(Vec3 *step, double *stiffness, const Quadratic *local, double reach) {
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
static Vec3 guarded_step(const Quadratic *local, double reach, double *stiffness) {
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

static Quaternion turn_by(Vec3 step, Quaternion start) {
    return quaternion_unit(quaternion_multiply((Quaternion){1, vec3_scale(step, 0.5)}, start));
}

Peak polish_pose(const Wigner *wigner, const Coef *a, const Coef *b, Quaternion start,
                 Coef scratch[ORBIT_SCRATCH]) {
    Newton newton = {wigner, a, b, &scratch[0], &scratch[1], &scratch[2], &scratch[8]};
    set_rates(wigner, a, newton.a_rates);
    Peak peak = try_pose(&newton, start);
    double rounding = RESIDUAL_ROUNDING * sqrt(wigner->degree);
    double reach = fmax(0.1, 1.0 / (wigner->degree + 1));
    for (int count = 0; count < MAX_STEPS; count++) {
        Quadratic local = expand(&newton, peak.residual);
        double stiffness;
        Vec3 step;
        if (!plain_step(&step, &stiffness, &local, reach))
            step = guarded_step(&local, reach, &stiffness);
        bool converged = vec3_dot(step, local.gradient) <= 16 * DBL_EPSILON;

        Peak next = try_pose(&newton, turn_by(step, peak.sphere));
        for (int k = 0; k < MAX_RETREATS && next.residual > peak.residual + rounding; k++) {
            step = vec3_scale(step, 0.25);
            next = try_pose(&newton, turn_by(step, peak.sphere));
        }
        double gain = peak.residual - next.residual;
        if (gain >= -rounding)
            peak = next;
        if (!(gain > rounding)) {
            peak.stiffness =
                converged ? fmax(stiffness - harmonic_count(a->degree) * rounding, 0) : 0;
            break;
        }
    }
    return peak;
}
