// Each step is the best within a trust region, in the Krylov space of the true Hessian. The
// preconditioner is the factor of a positive blend of it, and serves for several steps. Every
// choice is made by energies and norms, which know neither the numbering nor the pose.
#include "sphere/relax.h"

#include "linalg/cholesky.h"
#include "linalg/lanczos.h"
#include "sphere/hessian.h"

#define FIRST_RADIUS 0.5
// Each step should shrink the barrier of the worst face by at least this factor.
#define BARRIER_SHRINK 0.85
#define SMALL_EPSILON 0.05

// What a step gains, as a share of the energy, tells how near the minimum is.
#define GAIN_GROWING 3e-3
#define GAIN_NEAR 1e-4
#define GAIN_VERY_NEAR 1e-7
#define GAIN_CONVERGED 1e-16
#define ENERGY_ROUNDING 1e-13

enum {
    MAX_STEPS = 500,
    MAX_HALVINGS = 40,
    FEW_SOLVES = 3,         // of one step with a new factor
    SOLVES_PER_FACTOR = 12, // that cost as much as one
    SOLVES_PER_SHORT_STEP = 2,
};

typedef struct {
    StretchState state;
    StretchSystem system;
    Cholesky factor;
    Lanczos space;
    double *move; // two numbers a vertex
    Vec3 *trial;
    double radius;
    int extra_solves; // that a new factor would have saved
    TrustStep last;   // with its gain as a share of the energy
} Newton;

static void apply_hessian(void *context, const double *x, double *product) {
    blocks_multiply(&((Newton *)context)->system.hessian, x, product);
}

static void apply_factor(void *context, const double *right, double *x) {
    cholesky_solve(&((Newton *)context)->factor, right, x);
}

static Tangents any_tangents(Vec3 point) {
    Vec3 aside = fabs(point.x) < 0.6 ? (Vec3){1, 0, 0} : (Vec3){0, 1, 0};
    Vec3 first = vec3_unit(vec3_cross(point, aside));
    return (Tangents){{first, vec3_cross(point, first)}};
}

static bool newton_init(Newton *newton, SphereMap *map, double epsilon, Pool *pool, Error *err) {
    int count = map->mesh.vertex_count;
    *newton = (Newton){.state = {.sphere = map->sphere,
                                 .tangents = POOL_RAW(pool, Tangents, count),
                                 .epsilon = epsilon},
                       .move = POOL_RAW(pool, double, 2 * count),
                       .trial = POOL_RAW(pool, Vec3, count),
                       .radius = FIRST_RADIUS,
                       .extra_solves = SOLVES_PER_FACTOR,
                       .last = {.gain = 1}};
    if (!newton->state.tangents || !newton->move || !newton->trial)
        return out_of_memory(err);
    for (int v = 0; v < count; v++) {
        map->sphere[v] = vec3_unit(map->sphere[v]);
        newton->state.tangents[v] = any_tangents(map->sphere[v]);
    }
    LinearSystem system = {2 * count, apply_hessian, apply_factor, newton};
    return stretch_init(&newton->state.stretch, &map->mesh, pool, err) &&
           stretch_system_init(&newton->system, &map->mesh, pool, err) &&
           cholesky_analyze(&newton->factor, &newton->system.hessian, pool, err) &&
           lanczos_init(&newton->space, system, pool, err);
}

static bool factor_blend(Newton *newton, double trust, bool *positive, Error *err) {
    stretch_system_fill(&newton->system, &newton->state, trust);
    return cholesky_refactor(&newton->factor, &newton->system.hessian, positive, err);
}

// Near a minimum the true Hessian is positive or nearly so, and the more of it the fewer solves.
static bool renew_factor(Newton *newton, bool *positive, Error *err) {
    newton->extra_solves = 0;
    *positive = false;
    if (newton->state.epsilon == 0 && newton->last.gain < GAIN_NEAR &&
        !factor_blend(newton, newton->last.is_newton ? 0.97 : 0.8, positive, err))
        return false;
    return *positive || factor_blend(newton, 0, positive, err);
}

static StretchValue try_move(Newton *newton) {
    const StretchState *state = &newton->state;
    for (int v = 0; v < state->stretch.mesh->vertex_count; v++) {
        const Vec3 *axis = state->tangents[v].axis;
        Vec3 moved = vec3_add_scaled(state->sphere[v], newton->move[2 * v], axis[0]);
        newton->trial[v] = vec3_unit(vec3_add_scaled(moved, newton->move[2 * v + 1], axis[1]));
    }
    return stretch_value(&state->stretch, newton->trial, state->epsilon, NULL);
}

// The tangents go along without turning, so that an old factor still fits them.
static void accept_trial(Newton *newton) {
    StretchState *state = &newton->state;
    for (int v = 0; v < state->stretch.mesh->vertex_count; v++) {
        Vec3 from = state->sphere[v], to = newton->trial[v], *axis = state->tangents[v].axis;
        double lean = vec3_dot(axis[0], to) / (1 + vec3_dot(from, to));
        axis[0] = vec3_unit(vec3_add_scaled(axis[0], -lean, vec3_add(from, to)));
        axis[1] = vec3_cross(to, axis[0]);
        state->sphere[v] = to;
    }
}

// Garanzha's schedule: the epsilon that gives the worst face the chi that is wanted. But a long
// limb takes many steps to grow out, and an epsilon that ran ahead of it would make them short and
// erratic.
static void lower_epsilon(Newton *newton, double least_ratio, double energy_ratio) {
    double *epsilon = &newton->state.epsilon;
    bool growing = newton->last.gain > GAIN_GROWING && least_ratio < *epsilon;
    if (*epsilon == 0 || (*epsilon < SMALL_EPSILON && growing))
        return;
    double chi = (least_ratio + hypot(*epsilon, least_ratio)) / 2;
    double wanted = fmin(energy_ratio, BARRIER_SHRINK) * chi;
    *epsilon = wanted > least_ratio ? 2 * sqrt(wanted * (wanted - least_ratio)) : 0;
}

// An old factor costs solves, and also steps, since it measures their length badly.
static void age_factor(Newton *newton, int halvings) {
    bool far = newton->state.epsilon > 0 || newton->last.gain > GAIN_NEAR;
    if (newton->space.count > FEW_SOLVES)
        newton->extra_solves += newton->space.count - FEW_SOLVES;
    if (!newton->last.is_newton)
        newton->extra_solves += SOLVES_PER_SHORT_STEP;
    if (halvings > 1 && far)
        newton->extra_solves = SOLVES_PER_FACTOR;
}

// Halves the radius until the step gains enough of what it promises. False if none does.
static bool take_step(Newton *newton) {
    StretchState *state = &newton->state;
    stretch_system_fill(&newton->system, state, 1);
    lanczos_build(&newton->space, newton->system.force, newton->radius,
                  newton->last.gain < GAIN_VERY_NEAR ? 0.02 : 0.25);
    double before = stretch_value(&state->stretch, state->sphere, state->epsilon, NULL).energy;
    for (int halvings = 0; halvings < MAX_HALVINGS && isfinite(before); halvings++) {
        TrustStep step = lanczos_step(&newton->space, newton->radius, newton->move);
        StretchValue after = try_move(newton);
        double kept = (before * (1 + ENERGY_ROUNDING) - after.energy) / step.gain;
        if (!(kept > 0.2)) {
            newton->radius = step.length / 2;
            continue;
        }
        accept_trial(newton);
        if (kept > 0.6)
            newton->radius = fmax(newton->radius, (kept > 0.9 ? 3 : 1.5) * step.length);
        newton->last = step;
        newton->last.gain /= before;
        age_factor(newton, halvings);
        lower_epsilon(newton, after.least_ratio, after.energy / before);
        return true;
    }
    return false;
}

bool map_relax(SphereMap *map, bool tangled, RelaxProgress progress, bool *converged, Error *err) {
    SCOPED_POOL(scratch);
    Newton newton;
    if (!newton_init(&newton, map, tangled ? 1 : 0, scratch, err))
        return false;
    *converged = false;
    for (int step = 1; step <= MAX_STEPS && !*converged; step++) {
        bool positive = true, untangled = newton.state.epsilon == 0;
        if (newton.extra_solves >= SOLVES_PER_FACTOR && !renew_factor(&newton, &positive, err))
            return false;
        if (!positive || !take_step(&newton))
            break;
        *converged = untangled && newton.last.is_newton && newton.last.gain < GAIN_CONVERGED;
        if (progress.report)
            progress.report(progress.context, step, map->mesh.vertex_count);
    }
    return true;
}
