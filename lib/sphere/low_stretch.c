#include "sphere/low_stretch.h"

#include "sphere/conformal.h"
#include "sphere/distortion.h"
#include "sphere/refine.h"
#include "sphere/stretch.h"

// Lengths on the surface are given as if it had the area of the sphere.
// No edge of the first mesh is longer, lest a face cover much of the sphere.
#define FIRST_EDGE 0.5
// Where the energy density is k times an isometry's, an edge counts as this times sqrt(k) as long.
#define STRETCH_DEMAND 0.8
#define MOST_DENSITY 9 // k, beyond which finer cuts gain nothing
// Where limbs pull hard, the energy lets the map open a point into a disc. Cutting would follow
// that for ever and gain nothing, so it stops at this share of `edge` on the surface.
#define SHORTEST_CUT 0.25
// The mesh is fine when few edges are over the limit, and none by much.
#define TOLERATED_SHARE 0.05
#define TOLERATED_EXCESS 2

enum { MAX_ATTEMPTS = 3, MAX_ROUNDS = 20 };
// Comes before the attempts from a conformal start, for a map that was relaxed already.
enum { CONTINUING = -1 };

typedef struct {
    double edge;
    double radius; // of the sphere that has the surface's area
    RelaxProgress progress;
    VertexValues *carried; // may be NULL
} Job;

// A folded face makes the energy infinite, but a map without one may still wrap twice.
static bool covers_once(const SphereMap *map) {
    double wraps = 0;
    for (int f = 0; f < map->mesh.face_count; f++) {
        if (map_face_image(map->sphere, map->mesh.faces[f]) != FACE_KEPT)
            return false;
        wraps += map_face_share(map->sphere, map->mesh.faces[f]);
    }
    return fabs(wraps - 1) < 1e-6;
}

static bool relax_and_check(SphereMap *map, bool tangled, const Job *job, bool *sound, Error *err) {
    if (map->mesh.vertex_count > MAX_RELAXED_VERTICES)
        return FAIL_AS(err, tangled ? ERROR_OTHER : ERROR_EDGE_TOO_SHORT,
                       "the low-stretch map would have %d vertices, and its limit is %d",
                       map->mesh.vertex_count, MAX_RELAXED_VERTICES);
    if (!map_relax(map, tangled, job->progress, sound, err))
        return false;
    *sound = *sound && covers_once(map);
    return true;
}

// A limb is small on the sphere, but its faces are much stretched, and then err most. So each face
// is to hold about the same energy.
static bool find_fineness(Fineness *goal, const SphereMap *map, const Job *job, Pool *pool,
                          Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    Stretch stretch;
    double *demand = POOL_NEW(pool, double, mesh->vertex_count);
    double *areas = POOL_NEW(scratch, double, mesh->vertex_count);
    double *energies = POOL_RAW(scratch, double, mesh->face_count);
    if (!demand || !areas || !energies)
        return out_of_memory(err);
    if (!stretch_init(&stretch, mesh, scratch, err))
        return false;
    stretch_value(&stretch, map->sphere, 0, energies);
    for (int f = 0; f < mesh->face_count; f++) {
        for (int k = 0; k < 3; k++) {
            demand[mesh->faces[f].corner[k]] += energies[f];
            areas[mesh->faces[f].corner[k]] += stretch.rest[f].area;
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        double density = fmin(demand[v] / areas[v] / ISOMETRY_DENSITY, MOST_DENSITY);
        demand[v] = STRETCH_DEMAND * sqrt(density) / job->radius;
    }
    *goal = (Fineness){job->edge, demand, SHORTEST_CUT * job->edge * job->radius};
    return true;
}

// The map is in `pool`, and then the finer one alone. New vertices lie on the great circles of the
// old edges, so no face folds.
static bool refine_map(SphereMap *map, VertexValues *carried, Fineness goal, Pool *pool,
                       Error *err) {
    SCOPED_POOL(next);
    Mesh finer;
    VertexValues images = {3, (double *)map->sphere};
    if (!refine_mesh(&finer, &images, map, goal, next, err) ||
        (carried && !refine_mesh(&(Mesh){0}, carried, map, goal, next, err)))
        return false;
    *map = (SphereMap){finer, (Vec3 *)images.values, NULL};
    pool_clear(pool);
    pool_absorb(pool, next);
    return true;
}

static bool relax_in_rounds(SphereMap *map, bool tangled, const Job *job, bool *sound, Pool *pool,
                            Error *err) {
    double limit = FIRST_EDGE;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        Fineness goal;
        double worst, share;
        if (!relax_and_check(map, tangled && round == 0, job, sound, err))
            return false;
        if (!*sound || job->edge == 0)
            return true;
        if (!find_fineness(&goal, map, job, pool, err) ||
            !map_coarseness(map, goal, &worst, &share, err))
            return false;
        if (share < TOLERATED_SHARE && worst < TOLERATED_EXCESS * job->edge)
            return true;
        // A coarse map misjudges the stretch, and aiming a little under the goal spares a round.
        limit = fmin(limit / 2, worst / 6);
        goal.limit = limit > 1.3 * job->edge ? limit : 0.95 * job->edge;
        if (!refine_map(map, job->carried, goal, pool, err))
            return false;
    }
    return FAIL_AS(err, ERROR_EDGE_TOO_SHORT, "refinement did not settle in %d rounds", MAX_ROUNDS);
}

static bool copy_positions(SphereMap *map, const SphereMap *given, Pool *pool, Error *err) {
    Vec3 *sphere = POOL_COPY(pool, Vec3, given->sphere, given->mesh.vertex_count);
    *map = (SphereMap){given->mesh, sphere, NULL};
    return sphere || out_of_memory(err);
}

// The centred conformal map of the mesh, once no edge is longer than `limit` on the surface.
static bool conformal_start(SphereMap *map, VertexValues *carried, const SphereMap *given,
                            double limit, Pool *pool, Error *err) {
    Mesh mesh;
    SphereMap identity = {given->mesh, given->mesh.points, NULL};
    if (!refine_mesh(&mesh, carried, &identity, (Fineness){.limit = limit}, pool, err))
        return false;
    if (given->log_scale && mesh.vertex_count == given->mesh.vertex_count)
        return copy_positions(map, given, pool, err);
    if (!conformal_map(map, &mesh, (Uniformizing){0}, pool, err))
        return false;
    map->log_scale = NULL;
    return true;
}

bool low_stretch_map(SphereMap *map, VertexValues *carried, bool relaxed, double edge,
                     RelaxProgress progress, Pool *pool, Error *err) {
    const SphereMap given = *map;
    const Job job = {edge, sqrt(mesh_area(&given.mesh) / (4 * PI)), progress, carried};
    const VertexValues first = carried ? *carried : (VertexValues){0};
    for (int attempt = relaxed ? CONTINUING : 0; attempt < MAX_ATTEMPTS; attempt++) {
        SCOPED_POOL(current);
        bool sound, anew = attempt != CONTINUING;
        double limit = FIRST_EDGE * job.radius / pow(4, attempt);
        if (carried)
            *carried = first;
        if (anew ? !conformal_start(map, carried, &given, limit, current, err)
                 : !copy_positions(map, &given, current, err))
            return false;
        if (!relax_in_rounds(map, anew, &job, &sound, current, err))
            return false;
        if (sound) {
            pool_absorb(pool, current);
            return true;
        }
    }
    return FAIL(err,
                "the low-stretch map did not converge, on %d ever finer meshes; the shape "
                "may have a very thin part, so use the equal-area map",
                MAX_ATTEMPTS);
}
