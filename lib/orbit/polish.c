#include "orbit/polish.h"

#include "orbit/newton.h"

typedef struct {
    const Wigner *wigner;
    const Coef *a, *b;
    bool turns_space;
    Coef *turned, *residual;      // b in the pose last tried, and a less that
    Coef *a_rates, *turned_rates; // three each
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
static void set_rates(const Newton *newton, const Coef *coef, Coef rates[3]) {
    wigner_rates(newton->wigner, newton->turns_space ? TURN_BOTH : TURN_SPHERE, coef, rates);
}

// The rate of <p, b> as space turns b.
static Vec3 ambient_gradient(const Coef *p, const Coef *b) {
    Mat3 h = coef_channel_products(p, b, 1, p->degree);
    return (Vec3){h.at[2][1] - h.at[1][2], h.at[0][2] - h.at[2][0], h.at[1][0] - h.at[0][1]};
}

// The inner products of the rates of a and b as space turns both.
static Mat3 ambient_bending(const Coef *a, const Coef *b) {
    Mat3 h = coef_channel_products(a, b, 1, a->degree), bending;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        // A needle turns freely about itself.
        bending.at[i][i] = h.at[j][j] + h.at[k][k] + DBL_EPSILON;
        bending.at[i][j] = -h.at[j][i];
        bending.at[i][k] = -h.at[k][i];
    }
    return bending;
}

// Space follows the sphere so as to stay at its best: the Schur complement.
static void eliminate_ambient(Quadratic *local, const Newton *newton) {
    const Coef *turned = newton->turned, *rates = newton->a_rates;
    Mat3 own = ambient_bending(newton->a, turned);
    Mat3 coupling = mat3_transpose(mat3_from_columns(ambient_gradient(&rates[0], turned),
                                                     ambient_gradient(&rates[1], turned),
                                                     ambient_gradient(&rates[2], turned)));
    if (!(mat3_det(own) > 0))
        return;
    Mat3 follow = mat3_multiply(coupling, mat3_inverse(own));
    Mat3 relief = mat3_multiply(follow, mat3_transpose(coupling));
    Vec3 left_over = ambient_gradient(newton->residual, turned);
    local->gradient = vec3_sub(local->gradient, mat3_apply(follow, left_over));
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
    Newton newton = {wigner, a, b, turns_space, &scratch[0], &scratch[1], &scratch[2], &scratch[5]};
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
