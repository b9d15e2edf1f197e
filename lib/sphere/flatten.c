#include "sphere/flatten.h"

#include "linalg/array.h"
#include "linalg/conjugate.h"
#include "linalg/rough_factor.h"
#include "sphere/delaunay.h"
#include "sphere/laplacian.h"

#include <string.h>

// Of the angle sums.
#define GOAL_RESIDUAL 1e-11
// A step from near this would reach the goal, so what it leaves below this is rounding.
#define ROUNDED_RESIDUAL 1e-9
// Slivers and crowding raise the rounding floor, so a stall below this counts as convergence.
#define STALLED_RESIDUAL 1e-7
// The angles of a needle, as in a thin neck, have more rounding still. Then it is the step that
// shows convergence: it has come down to the last digits of u.
#define NEEDLE_RESIDUAL 1e-4
#define ROUNDED_STEP 1e-12
// Leaving a hull angle this far over pi changes u by about the square of it.
#define HARMLESS_REFLEX 1e-6
// Angles follow u linearly only this far. In a thin tube a full step would overshoot by far.
#define STEEPEST_STEP 3

enum { MAX_SOLVES = 30, MAX_HALVINGS = 28, MAX_IDLE_STEPS = 12, BOLD_STEPS = 20 };

typedef struct {
    Metric *metric;
    Metric saved; // before a step
    bool *pinned; // the pole and the hull
    int hull_size;
    double *defect; // angle sum less 2 pi; 0 where pinned
    double *step;
    // The preconditioner is a factor of an earlier Laplacian. The first is rounded; a mesh that
    // needs another may have slivers, and gets an exact one.
    RoughFactor rough;
    Cholesky exact;
    Pool *exact_pool;
    bool is_exact;
    double *released_weight; // 0, or the diagonal of a vertex that was pinned in that one
} Solver;

static void find_defects(Solver *solver) {
    const Metric *metric = solver->metric;
    memset(solver->pinned, 0, (size_t)metric->vertex_count * sizeof(bool));
    solver->pinned[metric->pole] = true;
    solver->hull_size = 0;
    for (int h = 0; h < 3 * metric->face_count; h++) {
        if (metric->tail[h] == metric->pole) {
            solver->pinned[metric_head(metric, h)] = true;
            solver->hull_size++;
        }
    }
    metric_angle_sums(metric, solver->defect);
    for (int v = 0; v < metric->vertex_count; v++)
        solver->defect[v] = solver->pinned[v] ? 0 : solver->defect[v] - 2 * PI;
}

// Call it after u has changed.
static bool remeasure(Solver *solver, Error *err) {
    metric_measure(solver->metric, 0, solver->metric->face_count);
    if (!delaunay_restore(solver->metric, err))
        return false;
    find_defects(solver);
    return true;
}

static bool refactor(Solver *solver, Error *err) {
    pool_clear(solver->exact_pool);
    solver->is_exact = true;
    for (int v = 0; v < solver->metric->vertex_count; v++)
        solver->released_weight[v] = solver->pinned[v] ? 1 : 0;
    return laplacian_factor(&solver->exact, solver->metric, solver->pinned, solver->exact_pool,
                            err);
}

static void apply_hessian(void *context, const double *x, double *result) {
    const Solver *solver = context;
    laplacian_apply(solver->metric, x, result);
    for (int v = 0; v < solver->metric->vertex_count; v++)
        result[v] = solver->pinned[v] ? 0 : result[v];
}

// A change of the hull has low rank, so it costs a step or two more rather than a new factor.
static void precondition(void *context, const double *x, double *result) {
    const Solver *solver = context;
    if (solver->is_exact)
        cholesky_solve(&solver->exact, x, result);
    else
        rough_factor_solve(isa_best(), &solver->rough, x, result);
    for (int v = 0; v < solver->metric->vertex_count; v++) {
        if (solver->pinned[v])
            result[v] = 0;
        else if (solver->released_weight[v] > 0)
            result[v] /= solver->released_weight[v];
    }
}

// The share of a step that changes no edge's ends by more than STEEPEST_STEP against each other.
static double safe_fraction(const Solver *solver) {
    const Metric *metric = solver->metric;
    double steepest = STEEPEST_STEP;
    if (2 * array_peak(solver->step, metric->vertex_count) < STEEPEST_STEP)
        return 1;
    for (int h = 0; h < 3 * metric->face_count; h++) {
        double change = fabs(solver->step[metric->tail[h]] - solver->step[metric_head(metric, h)]);
        if (change > steepest && metric->tail[h] != metric->pole &&
            metric_head(metric, h) != metric->pole)
            steepest = change;
    }
    return STEEPEST_STEP / steepest;
}

// Sends the pole to infinity by an inversion of space. That is conformal, and the answer itself for
// a mesh on a sphere. It leaves no steep change of u round the pole for Newton's method to find.
static void invert_about(Metric *metric, const Vec3 *points, int pole) {
    double nearest = INFINITY; // another sheet of the surface may come closer, or touch
    for (int h = 0; h < 3 * metric->face_count; h++)
        if (metric->tail[h] == pole)
            nearest = fmin(nearest, metric->length[h]);
    for (int v = 0; v < metric->vertex_count; v++) {
        double distance = vec3_distance(points[v], points[pole]);
        metric->u[v] = -2 * log(distance > nearest ? distance : nearest);
    }
    metric->pole = pole;
    metric->u[pole] = 0;
}

static void pin_hull(Metric *metric) {
    for (int h = 0; h < 3 * metric->face_count; h++)
        if (metric->tail[h] == metric->pole)
            metric->u[metric_head(metric, h)] = -INFINITY;
    for (int h = 0; h < 3 * metric->face_count; h++)
        if (metric->tail[h] == metric->pole)
            delaunay_pin(metric, h);
}

// All that a step changes, but for the angles and cotangents.
static void copy_state(Metric *metric, const Metric *source) {
    size_t halfedges = 3 * (size_t)source->face_count;
    memcpy(metric->tail, source->tail, halfedges * sizeof(int));
    memcpy(metric->twin, source->twin, halfedges * sizeof(int));
    memcpy(metric->length, source->length, halfedges * sizeof(double));
    memcpy(metric->u, source->u, (size_t)source->vertex_count * sizeof(double));
}

// The energy is convex, so a step that has not passed its minimum along the line is a descent.
// A bold search also takes one that shrinks the defects: that is quicker, but can go in circles.
// Vertices that a long step pins by mistake come free only a layer at a time, so it may pin few.
static bool line_search(Solver *solver, bool bold, Error *err) {
    Metric *metric = solver->metric;
    int size = metric->vertex_count, hull = solver->hull_size;
    double before = array_dot(solver->defect, solver->defect, size), safe = safe_fraction(solver);
    copy_state(&solver->saved, metric);
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        double fraction = ldexp(safe, -halvings);
        for (int v = 0; v < size; v++)
            metric->u[v] += fraction * solver->step[v];
        if (!remeasure(solver, err))
            return false;
        if (solver->hull_size - hull <= 2 << halvings &&
            ((bold && array_dot(solver->defect, solver->defect, size) < 0.81 * before) ||
             array_dot(solver->defect, solver->step, size) >= 0 ||
             array_peak(solver->defect, size) < STALLED_RESIDUAL))
            return true;
        copy_state(metric, &solver->saved);
    }
    return FAIL(err, "the line search stalled");
}

static bool newton_step(Solver *solver, double residual, bool bold, Error *err) {
    LinearSystem system = {solver->metric->vertex_count, apply_hessian, precondition, solver};
    // The step leaves about the square of the residual, so a closer solve would be wasted.
    double goal = fmax(residual * fmin(0.1, residual), GOAL_RESIDUAL / 2);
    bool converged;
    if (!conjugate_gradients(&system, solver->defect, goal, MAX_SOLVES, solver->step, &converged,
                             err))
        return false;
    return line_search(solver, bold, err) && (converged || refactor(solver, err));
}

// The angle sum and the Laplacian's diagonal at the tail of `first`, with its faces measured anew.
static double measure_fan(Metric *metric, int first, double *weight) {
    double sum = 0;
    *weight = 0;
    int h = first;
    do {
        metric_measure(metric, h / 3, 1);
        sum += metric->angle[halfedge_next(h)];
        *weight += (metric->cotangent[h] + metric->cotangent[halfedge_previous(h)]) / 2;
        h = metric->twin[halfedge_previous(h)];
    } while (h != first);
    return sum;
}

// Moves the head of a spoke inside the hull. That leaves a flat face, whose angles go as the root
// of u, where Newton's method is lost; so the vertex is then scaled alone until it is flat.
static void release(Solver *solver, int spoke) {
    Metric *metric = solver->metric;
    int vertex = metric_head(metric, spoke);
    delaunay_flip(metric, spoke);
    int fan = halfedge_previous(metric->twin[spoke]); // it leaves the vertex
    double start = metric->u[vertex], low = 1e-16, high = 4, weight = 1;
    for (int i = 0; i < 24; i++) {
        double middle = sqrt(low * high);
        metric->u[vertex] = start + middle;
        if (measure_fan(metric, fan, &weight) > 2 * PI)
            low = middle;
        else
            high = middle;
    }
    if (solver->released_weight[vertex] > 0)
        solver->released_weight[vertex] = fmax(weight, 1);
}

// Releases the hull vertices whose angle is over pi + margin. Returns how many there were.
static int release_reflex(Solver *solver, double margin) {
    Metric *metric = solver->metric;
    int count = 0;
    for (int h = 0; h < 3 * metric->face_count; h++) {
        double weight;
        if (metric->tail[h] == metric->pole && h / 3 != metric->twin[h] / 3 &&
            measure_fan(metric, metric->twin[h], &weight) > PI + margin) {
            release(solver, h);
            count++;
        }
    }
    return count;
}

static bool is_at_floor(const Solver *solver, double residual) {
    double step = array_peak(solver->step, solver->metric->vertex_count);
    return residual < STALLED_RESIDUAL ||
           (residual < NEEDLE_RESIDUAL && step > 0 && step < ROUNDED_STEP);
}

static bool iterate(Solver *solver, int most_steps, Error *err) {
    double best = INFINITY, residual = NAN;
    for (int step = 0, idle_steps = 0; step <= most_steps; step++) {
        residual = array_peak(solver->defect, solver->metric->vertex_count);
        if (!isfinite(residual))
            break;
        if (release_reflex(solver, HARMLESS_REFLEX + residual) > 0) {
            best = INFINITY;
            if (!remeasure(solver, err))
                return false;
            continue;
        }
        if (best < 10 * ROUNDED_RESIDUAL && residual < ROUNDED_RESIDUAL)
            return true;
        idle_steps = residual < best / 2 ? 0 : idle_steps + 1;
        best = fmin(best, residual);
        if (residual < GOAL_RESIDUAL || (idle_steps >= 2 && is_at_floor(solver, residual)))
            return true;
        if (idle_steps > MAX_IDLE_STEPS && best < 1e-3)
            break;
        if (!newton_step(solver, residual, step < BOLD_STEPS, err))
            return false;
    }
    return FAIL(err, "Newton's method stalled at a residual of %.2g", residual);
}

bool flatten(Metric *metric, const Vec3 *points, int pole, int most_steps, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_POOL(exact_pool);
    int size = metric->vertex_count, halfedges = 3 * metric->face_count;
    Solver solver = {metric,
                     .exact_pool = exact_pool,
                     .pinned = POOL_RAW(scratch, bool, size),
                     .defect = POOL_RAW(scratch, double, size),
                     .step = POOL_RAW(scratch, double, size),
                     .released_weight = POOL_RAW(scratch, double, size)};
    if (!solver.pinned || !solver.defect || !solver.step || !solver.released_weight)
        return out_of_memory(err);
    invert_about(metric, points, pole);
    pin_hull(metric);
    if (!remeasure(&solver, err) || !refactor(&solver, err) ||
        !rough_factor_init(isa_best(), &solver.rough, &solver.exact, scratch, err))
        return false;
    pool_clear(exact_pool);
    solver.is_exact = false;
    solver.saved = (Metric){size,
                            metric->face_count,
                            POOL_RAW(scratch, int, halfedges),
                            POOL_RAW(scratch, int, halfedges),
                            POOL_RAW(scratch, double, halfedges),
                            .u = POOL_RAW(scratch, double, size)};
    if (!solver.saved.tail || !solver.saved.twin || !solver.saved.length || !solver.saved.u)
        return out_of_memory(err);
    return iterate(&solver, most_steps, err);
}
