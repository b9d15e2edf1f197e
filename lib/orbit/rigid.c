#include "orbit/rigid.h"

#include "orbit/newton.h"
#include "orbit/polish.h"

#include <string.h>

// A symmetric body has no slope about its axis, and must not be turned by rounding.
#define SLOPE_NOISE 1e-14

void rigid_guess_spheres(RigidFit *fit, const RigidBody *body) {
    Mat3 ambient = quaternion_matrix(fit->ambient);
    for (int i = 0; i < body->count; i++) {
        Mat3 a = coef_band_one(&body->parts[i].a);
        Mat3 b = mat3_multiply(ambient, coef_band_one(&body->parts[i].b));
        fit->spheres[i] = quaternion_from_matrix(svd3_kabsch(mat3_multiply(mat3_transpose(a), b)));
    }
}

// Dividing by it makes the correlation at most 1.
static double total_weight(const RigidBody *body) {
    double total = 0;
    for (const RigidPart *part = body->parts; part < body->parts + body->count; part++)
        total += part->weight + vec3_norm(part->a_place) * vec3_norm(part->b_place);
    return total;
}

static Coef *turn_in_space(const RigidBody *body, const RigidPart *part, Mat3 ambient) {
    Coef *turned = &body->scratch[RIGID_SCRATCH - 1];
    coef_assign(turned, &part->b);
    coef_rotate_ambient(turned, ambient);
    return turned;
}

static void settle_spheres(RigidFit *fit, const RigidBody *body) {
    Mat3 ambient = quaternion_matrix(fit->ambient);
    double square = 0;
    for (int i = 0; i < body->count; i++) {
        const RigidPart *part = &body->parts[i];
        Peak peak = polish_sphere(body->wigner, &part->a, turn_in_space(body, part, ambient),
                                  fit->spheres[i], body->scratch);
        Vec3 apart = vec3_sub(part->a_place, mat3_apply(ambient, part->b_place));
        fit->spheres[i] = peak.sphere;
        square += part->weight * peak.residual * peak.residual + vec3_dot(apart, apart);
    }
    fit->residual = sqrt(square / total_weight(body));
}

static void add_scaled(Mat3 *sum, double factor, Mat3 term) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum->at[i][j] += factor * term.at[i][j];
}

// The sphere follows space so as to stay at its best: the Schur complement.
static void add_surface(Quadratic *local, const RigidBody *body, const Coef *a, const Coef *b,
                        double weight) {
    Coef *a_space = body->scratch, *b_space = a_space + 3, *a_sphere = a_space + 6;
    Coef *b_sphere = a_space + 9, *residual = a_space + 12;
    wigner_rates(body->wigner, TURN_SPACE, a, a_space);
    wigner_rates(body->wigner, TURN_SPACE, b, b_space);
    wigner_rates(body->wigner, TURN_SPHERE, a, a_sphere);
    wigner_rates(body->wigner, TURN_SPHERE, b, b_sphere);
    for (int k = 0; k < coef_size(a); k++)
        residual->values[k] = a->values[k] - b->values[k];
    local->gradient = vec3_add_scaled(local->gradient, weight, gradient_along(residual, b_space));
    add_scaled(&local->bending, weight, coef_products(a_space, b_space, 1, a->degree));

    Mat3 own = symmetric_part(coef_products(a_sphere, b_sphere, 1, a->degree));
    if (!(mat3_det(own) > DBL_EPSILON))
        return;
    Mat3 coupling = coef_products(a_space, b_sphere, 1, a->degree);
    Mat3 follow = mat3_multiply(coupling, mat3_inverse(own));
    add_scaled(&local->bending, -weight, mat3_multiply(follow, mat3_transpose(coupling)));
}

static void add_place(Quadratic *local, Vec3 a, Vec3 b, double weight) {
    local->gradient = vec3_add_scaled(local->gradient, weight, vec3_cross(b, vec3_sub(a, b)));
    add_scaled(&local->bending, weight * vec3_dot(a, b), MAT3_IDENTITY);
    mat3_add_outer(&local->bending, -weight, a, b);
}

static Vec3 next_step(const RigidFit *fit, const RigidBody *body) {
    Quadratic local = {.slope_noise = SLOPE_NOISE};
    Mat3 ambient = quaternion_matrix(fit->ambient);
    double share = 1 / total_weight(body), stiffness;
    for (int i = 0; i < body->count; i++) {
        const RigidPart *part = &body->parts[i];
        Coef *turned = turn_in_space(body, part, ambient);
        wigner_rotate(body->wigner, fit->spheres[i], turned, turned);
        add_surface(&local, body, &part->a, turned, share * part->weight);
        add_place(&local, part->a_place, mat3_apply(ambient, part->b_place), share);
    }
    local.bending = symmetric_part(local.bending);
    if (body->freedom == AMBIENT_ABOUT_Z) {
        double bend = local.bending.at[2][2];
        local.gradient = (Vec3){0, 0, local.gradient.z};
        local.bending = (Mat3){{{fabs(bend), 0, 0}, {0, fabs(bend), 0}, {0, 0, bend}}};
    }
    return newton_step(&local, newton_reach(body->wigner->degree), &stiffness);
}

static RigidFit try_step(const RigidFit *fit, const RigidBody *body, Vec3 step, Quaternion *spare) {
    RigidFit next = {turn_by(step, fit->ambient), spare, 0};
    memcpy(spare, fit->spheres, body->count * sizeof *spare);
    settle_spheres(&next, body);
    return next;
}

void rigid_descend(RigidFit *fit, const RigidBody *body, Quaternion *spare) {
    settle_spheres(fit, body);
    double rounding = RESIDUAL_ROUNDING * sqrt(body->wigner->degree) * fmax(1, fit->residual);
    for (int count = 0; count < MAX_STEPS && body->freedom != AMBIENT_STILL; count++) {
        Vec3 step = next_step(fit, body);
        RigidFit next = try_step(fit, body, step, spare);
        for (int k = 0; k < MAX_RETREATS && next.residual > fit->residual + rounding; k++) {
            step = vec3_scale(step, 0.25);
            next = try_step(fit, body, step, spare);
        }
        double gain = fit->residual - next.residual;
        if (gain >= -rounding) {
            memcpy(fit->spheres, spare, body->count * sizeof *spare);
            fit->ambient = next.ambient;
            fit->residual = next.residual;
        }
        if (!(gain > rounding))
            break;
    }
}
