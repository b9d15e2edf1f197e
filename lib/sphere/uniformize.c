#include "sphere/uniformize.h"

#include "sphere/delaunay.h"
#include "sphere/flatten.h"

enum { MAX_STEPS = 400, MAX_POLES = 12 };

// How far the face is from any flip: the least of pi - alpha - beta, and of twice its angles.
static double face_margin(const Metric *metric, int face) {
    double least = PI;
    for (int h = 3 * face; h < 3 * face + 3; h++) {
        double angle = metric->angle[h], margin = PI - angle - metric->angle[metric->twin[h]];
        margin = 2 * angle < margin ? 2 * angle : margin;
        least = margin < least ? margin : least;
    }
    return least;
}

// A flat, well-shaped star stays the hull to the end. A vertex with a loop cannot be the pole.
static void score_poles(const Metric *metric, double *angle_sums, double *scores) {
    for (int v = 0; v < metric->vertex_count; v++)
        scores[v] = PI;
    for (int f = 0; f < metric->face_count; f++) {
        const int *corner = metric->tail + 3 * f;
        double margin = face_margin(metric, f);
        for (int k = 2, next = 0; next < 3; k = next++) {
            double score = corner[k] == corner[next] ? -INFINITY : margin;
            scores[corner[k]] = score < scores[corner[k]] ? score : scores[corner[k]];
        }
    }
    metric_angle_sums(metric, angle_sums);
    for (int v = 0; v < metric->vertex_count; v++)
        scores[v] -= fabs(angle_sums[v] - 2 * PI);
}

// Takes the best vertex out of scores.
static int take_pole(double *scores, int count) {
    int best = 0;
    for (int v = 1; v < count; v++)
        best = scores[v] > scores[best] ? v : best;
    if (scores[best] == -INFINITY)
        return NO_POLE;
    scores[best] = -INFINITY;
    return best;
}

static bool start(Metric *metric, const Mesh *mesh, Pool *pool, Error *err) {
    pool_clear(pool);
    return metric_from_mesh(metric, mesh, pool, err) && delaunay_restore(metric, err);
}

bool uniformize(Metric *metric, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_POOL(attempt);
    double *angle_sums = POOL_RAW(scratch, double, mesh->vertex_count);
    double *scores = POOL_RAW(scratch, double, mesh->vertex_count);
    if (!angle_sums || !scores)
        return out_of_memory(err);
    if (!start(metric, mesh, attempt, err))
        return false;
    score_poles(metric, angle_sums, scores);
    if (how.first_pole > 0 && scores[how.first_pole - 1] > -INFINITY)
        scores[how.first_pole - 1] = INFINITY;
    error_set(err, ERROR_OTHER, "no vertex can be the pole");
    int tries = 0;
    for (; tries < MAX_POLES; tries++) {
        int pole = take_pole(scores, mesh->vertex_count);
        if (pole == NO_POLE)
            break;
        if (tries > 0 && !start(metric, mesh, attempt, err))
            return false;
        int steps = tries == 0 && how.first_steps > 0 ? how.first_steps : MAX_STEPS;
        if (flatten(metric, mesh->points, pole, steps, err)) {
            pool_absorb(pool, attempt);
            return true;
        }
        if (is_out_of_memory(err))
            return false;
    }
    return FAIL_AGAIN(
        err,
        "the conformal map did not converge from any of %d poles (%s); remesh the surface "
        "with better-shaped triangles",
        tries, err->message);
}
