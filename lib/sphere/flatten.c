#include "sphere/flatten.h"

#include "linalg/conjugate.h"
#include "sphere/delaunay.h"
#include "sphere/laplacian.h"

#include <string.h>

// Crowding raises the rounding floor, so a residual that stalls below this has converged too.
#define STALLED_RESIDUAL 1e-9
// Leaving a hull angle this far over pi changes u by about the square of it.
#define HARMLESS_REFLEX 1e-6

enum { MOST_SOLVES = 30, MOST_HALVINGS = 30 };

typedef struct {
    Metric *metric;
    Metric saved;
    bool *pinned; // the pole and the hull
    double *angle_sums;
    double *defect; // angle sum less 2 pi; 0 where pinned
    double *step;
    Cholesky *factor;     // of an earlier Laplacian, as the preconditioner
    double *loose_weight; // 0, or the diagonal of a vertex that was pinned in that one
} Solver;

static void solver_clear(Solver *solver) {
    cholesky_free(&solver->factor);
}

static void find_defects(Solver *solver) {
    const Metric *metric = solver->metric;
    memset(solver->pinned, 0, (size_t)metric->vertex_count * sizeof(bool));
    solver->pinned[metric->pole] = true;
    for (int h = 0; h < 3 * metric->face_count; h++)
        if (metric->tail[h] == metric->pole)
            solver->pinned[metric_head(metric, h)] = true;
    metric_angle_sums(metric, solver->angle_sums);
    for (int v = 0; v < metric->vertex_count; v++)
        solver->defect[v] = solver->pinned[v] ? 0 : solver->angle_sums[v] - 2 * PI;
}

// Call it after u has changed.
static bool settle(Solver *solver, Error *err) {
    metric_measure(solver->metric, 0, solver->metric->face_count);
    if (!delaunay_restore(solver->metric, err))
        return false;
    find_defects(solver);
    return true;
}

static bool refactor(Solver *solver, Error *err) {
    cholesky_free(&solver->factor);
    solver->factor = laplacian_factor(solver->metric, solver->pinned, err);
    memset(solver->loose_weight, 0, (size_t)solver->metric->vertex_count * sizeof(double));
    return solver->factor != NULL;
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
    cholesky_solve(solver->factor, x, result);
    for (int v = 0; v < solver->metric->vertex_count; v++) {
        if (solver->pinned[v])
            result[v] = 0;
        else if (solver->loose_weight[v] > 0)
            result[v] /= solver->loose_weight[v];
    }
}

// The linear problem, with the hull pinned, is already close to the answer.
static bool first_step(Solver *solver, int pole, Error *err) {
    Metric *metric = solver->metric;
    metric->pole = pole;
    find_defects(solver);
    for (int v = 0; v < metric->vertex_count; v++)
        metric->u[v] = solver->pinned[v] && v != pole ? -INFINITY : 0;
    for (int h = 0; h < 3 * metric->face_count; h++) {
        if (metric->tail[h] == pole) {
            double *u = &metric->u[metric_head(metric, h)];
            *u = fmax(*u, pinned_scale(metric, h));
        }
    }
    if (!refactor(solver, err))
        return false;
    apply_hessian(solver, metric->u, solver->step);
    for (int v = 0; v < metric->vertex_count; v++)
        solver->step[v] = solver->defect[v] - solver->step[v];
    precondition(solver, solver->step, solver->step);
    for (int v = 0; v < metric->vertex_count; v++)
        metric->u[v] += solver->step[v];
    return settle(solver, err);
}

// The energy is convex, so a step that has not passed its minimum along the line is a descent.
static bool line_search(Solver *solver, Error *err) {
    Metric *metric = solver->metric;
    int size = metric->vertex_count;
    double before = array_dot(solver->defect, solver->defect, size);
    metric_restore(&solver->saved, metric);
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        double fraction = ldexp(1, -halvings);
        for (int v = 0; v < size; v++)
            metric->u[v] += fraction * solver->step[v];
        if (!settle(solver, err))
            return false;
        if (array_dot(solver->defect, solver->defect, size) < 0.81 * before ||
            array_dot(solver->defect, solver->step, size) >= 0 ||
            array_peak(solver->defect, size) < STALLED_RESIDUAL)
            return true;
        metric_restore(metric, &solver->saved);
    }
    return FAIL(err, "the line search stalled");
}

static bool newton_step(Solver *solver, double residual, double tolerance, Error *err) {
    LinearSystem system = {solver->metric->vertex_count, apply_hessian, precondition, solver};
    // The step leaves about the square of the residual, so a closer solve would be wasted.
    double goal = fmax(residual * fmin(0.1, residual), tolerance / 2);
    bool converged;
    if (!conjugate_gradients(&system, solver->defect, goal, MOST_SOLVES, solver->step, &converged,
                             err))
        return false;
    return line_search(solver, err) && (converged || refactor(solver, err));
}

// The angle sum and the Laplacian's diagonal at the tail of `first`, with its faces measured anew.
static double measure_fan(Metric *metric, int first, double *weight) {
    double sum = *weight = 0;
    int h = first;
    do {
        metric_measure(metric, h / 3, 1);
        sum += metric->angle[halfedge_next(h)];
        *weight += (metric->cotangent[h] + metric->cotangent[halfedge_previous(h)]) / 2;
        h = metric->twin[halfedge_previous(h)];
    } while (h != first);
    return sum;
}

// Moves a reflex hull vertex inside. That leaves a flat face, whose angles go as the root of u,
// where Newton's method is lost; so the vertex is first scaled alone until it is flat.
static bool release(Solver *solver, int vertex, Error *err) {
    Metric *metric = solver->metric;
    int spoke = 0;
    while (metric->tail[spoke] != metric->pole || metric_head(metric, spoke) != vertex)
        spoke++;
    if (spoke / 3 == metric->twin[spoke] / 3 || metric_apex(metric, spoke) == metric->pole ||
        metric_apex(metric, metric->twin[spoke]) == metric->pole)
        return FAIL(err, "the hull collapsed");
    delaunay_flip(metric, spoke);
    int fan = halfedge_previous(metric->twin[spoke]); // it leaves the vertex
    double start = metric->u[vertex], low = 1e-16, high = 4, weight = 1;
    for (int i = 0; i < 24; i++) {
        double middle = sqrt(low * high);
        metric->u[vertex] = start + middle;
        *(measure_fan(metric, fan, &weight) > 2 * PI ? &low : &high) = middle;
    }
    solver->loose_weight[vertex] = fmax(weight, 1);
    return settle(solver, err);
}

// The hull vertex whose angle is furthest over pi + margin, or -1.
static int most_reflex(const Solver *solver, double margin) {
    int found = -1;
    for (int v = 0; v < solver->metric->vertex_count; v++) {
        if (solver->pinned[v] && solver->angle_sums[v] - PI > margin) {
            margin = solver->angle_sums[v] - PI;
            found = v;
        }
    }
    return found;
}

static bool iterate(Solver *solver, Effort effort, Error *err) {
    double last = INFINITY, residual = NAN;
    for (int step = 0; step <= effort.most_steps; step++) {
        residual = array_peak(solver->defect, solver->metric->vertex_count);
        if (!isfinite(residual))
            break;
        int reflex = most_reflex(solver, HARMLESS_REFLEX + 10 * residual);
        if (reflex >= 0) {
            last = INFINITY;
            if (!release(solver, reflex, err))
                return false;
            continue;
        }
        if (residual < effort.tolerance || (residual < STALLED_RESIDUAL && residual > last / 2))
            return true;
        last = residual;
        if (!newton_step(solver, residual, effort.tolerance, err))
            return false;
    }
    return FAIL(err, "Newton's method stalled at a residual of %.2g", residual);
}

bool flatten(Metric *metric, int pole, Effort effort, Error *err) {
    SCOPED_POOL(scratch);
    int size = metric->vertex_count;
    SCOPED(solver_clear)
    Solver solver = {metric,
                     .pinned = POOL_RAW(scratch, bool, size),
                     .angle_sums = POOL_RAW(scratch, double, size),
                     .defect = POOL_RAW(scratch, double, size),
                     .step = POOL_RAW(scratch, double, size),
                     .loose_weight = POOL_RAW(scratch, double, size)};
    if (!solver.pinned || !solver.angle_sums || !solver.defect || !solver.step ||
        !solver.loose_weight)
        return out_of_memory(err);
    return first_step(&solver, pole, err) && metric_clone(&solver.saved, metric, scratch, err) &&
           iterate(&solver, effort, err);
}
