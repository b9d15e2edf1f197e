#include "sphere/conformal.h"

#include "sphere/center.h"
#include "sphere/layout.h"
#include "sphere/refine.h"

// Near a sharp vertex log_scale changes with every cut, so a few coarse edges are let through.
#define TOLERATED_SHARE 0.02
#define TOLERATED_CHORD 1.3
#define FIRST_LIMIT 0.4
#define LAST_LEAP 13

enum { MAX_ROUNDS = 40 };

bool conformal_map(SphereMap *map, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Metric metric;
    if (!uniformize(&metric, mesh, how, scratch, err))
        return false;
    *map = (SphereMap){*mesh, POOL_RAW(pool, Vec3, mesh->vertex_count),
                       POOL_RAW(pool, double, mesh->vertex_count)};
    double *weights = POOL_RAW(scratch, double, mesh->vertex_count);
    if (!map->sphere || !map->log_scale || !weights)
        return out_of_memory(err);
    mesh_vertex_weights(mesh, weights);
    Centering centering;
    return layout_on_sphere(&metric, weights, map, err) &&
           map_center(map, weights, &centering, err);
}

// A coarse map misjudges the scale, so it is trusted for about two levels of halving, or for more
// if those end the work. Aiming a little under the goal at the end spares most shapes another
// round.
static double next_limit(double limit, double worst, double edge) {
    limit = fmin(limit / 2, worst / 4.3);
    return limit > 1.3 * edge && worst > LAST_LEAP * fmin(edge, DEFAULT_EDGE) ? limit : 0.95 * edge;
}

// Every round converges fully: a rough map would depend on the numbering, and so would the cuts.
bool conformal_map_refined(SphereMap *map, const Mesh *mesh, VertexValues *carried, double edge,
                           Pool *pool, Error *err) {
    SCOPED_POOL(current);
    Mesh finer = *mesh;
    double limit = 2 * FIRST_LIMIT;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        double worst, share;
        if (!conformal_map(map, &finer, (Uniformizing){0}, current, err) ||
            !map_coarseness(map, (Fineness){.limit = edge}, &worst, &share, err))
            return false;
        if (share < TOLERATED_SHARE && map_longest_chord(map) < TOLERATED_CHORD * edge) {
            pool_absorb(pool, current);
            return true;
        }
        limit = next_limit(limit, worst, edge);
        SCOPED_POOL(next);
        if (!refine_mesh(&finer, carried, map, (Fineness){.limit = limit}, next, err))
            return false;
        pool_clear(current);
        pool_absorb(current, next);
    }
    return FAIL_AS(err, ERROR_EDGE_TOO_SHORT, "refinement did not settle in %d rounds", MAX_ROUNDS);
}
