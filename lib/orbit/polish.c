#include "orbit/polish.h"

#include "orbit/newton.h"

typedef struct {
    const Wigner *wigner;
    const Coef *a, *b;
    bool turns_space;
    Coef *turned, *residual;      // b in the pose last tried, and a less that
    Coef *a_rates, *turned_rates; // three as the sphere and space turn, then three as space alone
} Newton;

static Peak try_pose(const Newton *newton, Quaternion sphere) {
    Peak peak = {.sphere = sphere, .ambient = MAT3_IDENTITY, .kabsch_gap = INFINITY};
    wigner_rotate(newton->wigner, sphere, newton->b, newton->turned);
    if (newton->turns_space) {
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
static void set_rates(const Newton *newton, const Coef *coef, Coef rates[6]) {
    wigner_rates(newton->wigner, newton->turns_space ? TURN_BOTH : TURN_SPHERE, coef, rates);
    if (newton->turns_space)
        wigner_rates(newton->wigner, TURN_SPACE, coef, rates + 3);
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
    set_rates(newton, newton->turned, newton->turned_rates);
    Quadratic local = {gradient_along(newton->residual, newton->turned_rates),
                       coef_products(newton->a_rates, newton->turned_rates, 1, newton->a->degree),
                       8 * DBL_EPSILON * newton->a->degree * residual};
    if (newton->turns_space)
        eliminate_ambient(&local, newton);
    local.bending = symmetric_part(local.bending);
    return local;
}

static Peak polish(const Wigner *wigner, const Coef *a, const Coef *b, bool turns_space,
                   Quaternion start, Coef scratch[ORBIT_SCRATCH]) {
    Newton newton = {wigner, a, b, turns_space, &scratch[0], &scratch[1], &scratch[2], &scratch[8]};
    set_rates(&newton, a, newton.a_rates);
    Peak peak = try_pose(&newton, start);
    double rounding = RESIDUAL_ROUNDING * sqrt(wigner->degree);
    double reach = newton_reach(wigner->degree);
    for (int count = 0; count < MAX_STEPS; count++) {
        Quadratic local = expand(&newton, peak.residual);
        double stiffness;
        Vec3 step = newton_step(&local, reach, &stiffness);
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

Peak polish_pose(const Wigner *wigner, const Coef *a, const Coef *b, Quaternion start,
                 Coef scratch[ORBIT_SCRATCH]) {
    return polish(wigner, a, b, a->model->is_vector, start, scratch);
}

Peak polish_sphere(const Wigner *wigner, const Coef *a, const Coef *b, Quaternion start,
                   Coef scratch[ORBIT_SCRATCH]) {
    return polish(wigner, a, b, false, start, scratch);
}
