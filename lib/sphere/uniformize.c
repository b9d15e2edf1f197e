#include "sphere/uniformize.h"

#include "sphere/delaunay.h"
#include "sphere/flatten.h"

#include <string.h>

#define FULL_TOLERANCE 1e-11
#define ROUGH_TOLERANCE 1e-3
// Scores and Delaunay margins closer than this may be told apart by rounding alone.
#define TIE 1e-9

enum { MOST_POLES = 12, MOST_STEPS = 100 };

// How far each vertex's star is from any flip: the least of pi - alpha - beta over its edges and
// those of its link, and of twice its angles. -INFINITY for a vertex with a loop.
static void find_margins(const Metric *metric, double *margins) {
    for (int v = 0; v < metric->vertex_count; v++)
        margins[v] = PI;
    for (int f = 0; f < metric->face_count; f++) {
        double least = PI;
        for (int h = 3 * f; h < 3 * f + 3; h++) {
            double angle = metric->angle[h], slack = PI - angle - metric->angle[metric->twin[h]];
            slack = 2 * angle < slack ? 2 * angle : slack;
            least = slack < least ? slack : least;
        }
        const int *corner = metric->tail + 3 * f;
        for (int k = 2, next = 0; next < 3; k = next++) {
            double margin = corner[k] == corner[next] ? -INFINITY : least;
            margins[corner[k]] = margin < margins[corner[k]] ? margin : margins[corner[k]];
        }
    }
}

// A flat, well-shaped star keeps its hull. Refinement makes many alike, so a slight preference for
// those near the middle leaves ties to true symmetries.
static void score_poles(const Metric *metric, const Mesh *mesh, const double *margins,
                        double *scores) {
    Vec3 middle = {0, 0, 0};
    for (int v = 0; v < mesh->vertex_count; v++)
        middle = vec3_add_scaled(middle, 1.0 / mesh->vertex_count, mesh->points[v]);
    double spread = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        Vec3 offset = vec3_sub(mesh->points[v], middle);
        spread += vec3_dot(offset, offset) / mesh->vertex_count;
    }
    metric_angle_sums(metric, scores);
    for (int v = 0; v < mesh->vertex_count; v++) {
        Vec3 offset = vec3_sub(mesh->points[v], middle);
        scores[v] =
            margins[v] - fabs(scores[v] - 2 * PI) - vec3_dot(offset, offset) * (0.01 / spread);
    }
}

// Takes the best vertex out of scores. *alone is false if another was as good.
static int take_pole(double *scores, int count, bool *alone) {
    int best = 0;
    double second = -INFINITY;
    for (int v = 1; v < count; v++) {
        double beaten = scores[v] > scores[best] ? scores[best] : scores[v];
        second = beaten > second ? beaten : second;
        best = scores[v] > scores[best] ? v : best;
    }
    *alone = scores[best] > second + TIE;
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
    double *margins = POOL_RAW(scratch, double, mesh->vertex_count);
    double *scores = POOL_RAW(scratch, double, mesh->vertex_count);
    if (!margins || !scores)
        return out_of_memory(err);
    if (!start(metric, mesh, attempt, err))
        return false;
    find_margins(metric, margins);
    score_poles(metric, mesh, margins, scores);
    if (how.first_pole > 0 && scores[how.first_pole - 1] > -INFINITY)
        scores[how.first_pole - 1] = INFINITY;
    error_set(err, "no vertex can be the pole");
    int tries = 0;
    for (; tries < MOST_POLES; tries++) {
        bool alone;
        int pole = take_pole(scores, mesh->vertex_count, &alone);
        if (pole == NO_POLE)
            break;
        if (tries > 0 && !start(metric, mesh, attempt, err))
            return false;
        // A rough answer remembers its pole, so it serves only if the shape alone chose that.
        bool rough = how.rough && tries == 0 && alone && margins[pole] > TIE;
        Effort effort = {rough ? ROUGH_TOLERANCE : FULL_TOLERANCE,
                         tries == 0 && how.first_steps > 0 ? how.first_steps : MOST_STEPS};
        if (flatten(metric, pole, effort, err)) {
            pool_absorb(pool, attempt);
            return true;
        }
        if (is_out_of_memory(err))
            return false;
    }
    return FAIL(err,
                "the conformal map did not converge from any of %d poles (%s); remesh the surface "
                "with better-shaped triangles",
                tries, err->message);
}
