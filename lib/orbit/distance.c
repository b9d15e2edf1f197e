#include "orbit/distance.h"

#include "orbit/search.h"

#include <float.h>
#include <string.h>

_Static_assert((int)POLISH_SCRATCH_COUNT >= (int)SHAPE_SCRATCH_COUNT, "they share the scratch");

OrbitSearch *orbit_search_new(Model model, int degree, Pool *pool, Error *err) {
    OrbitSearch *search = POOL_NEW(pool, OrbitSearch, 1);
    bool ok = (search || out_of_memory(err)) && wigner_init(&search->wigner, degree, pool, err) &&
              cells_init(&search->cells, &search->wigner, pool, err) &&
              orbit_shape_init(&search->own_a, model, degree, pool, err) &&
              orbit_shape_init(&search->own_b, model, degree, pool, err) &&
              coef_init(&search->moved_off_axis, model, degree, pool, err);
    for (int k = 0; ok && k < POLISH_SCRATCH_COUNT; k++)
        ok = coef_init(&search->scratch[k], model, degree, pool, err);
    return ok ? search : NULL;
}

static OrbitMatch best_match(const OrbitSearch *search, const OrbitShape *a, const OrbitShape *b) {
    const Peak *best = &search->best;
    Quaternion sphere =
        quaternion_multiply(quaternion_inverse(search->fixed->pose),
                            quaternion_multiply(best->sphere, search_moved_pose(search)));
    Mat3 ambient = mat3_multiply(mat3_transpose(search->fixed->ambient_pose),
                                 mat3_multiply(best->ambient, search->moved->ambient_pose));
    double unit_square = best->residual * best->residual;
    bool swapped = search->fixed != a;
    double distance = orbit_shape_distance(a, b, unit_square);
    double lower = fmin(orbit_shape_distance(a, b, search->least_square), distance);
    return (OrbitMatch){
        .distance = distance,
        .lower = fmax(lower - search->cells.rounding * fmax(fmax(a->size, b->size), lower), 0),
        .correlation = a->mean * b->mean + a->size * b->size * (1 - unit_square / 2),
        .sphere = quaternion_matrix(swapped ? quaternion_inverse(sphere) : sphere),
        .ambient = swapped ? mat3_transpose(ambient) : ambient,
        .capped = search->capped};
}

// Whether one shape has nothing to turn, or both are the same to the bit.
static bool needs_no_search(const OrbitShape *a, const OrbitShape *b) {
    return a->size == 0 || b->size == 0 ||
           memcmp(a->unit.values, b->unit.values, coef_size(&a->unit) * sizeof(double)) == 0;
}

// The correlation of the unit parts below which the distance exceeds ceiling.
static double correlation_floor(const OrbitShape *a, const OrbitShape *b, double ceiling) {
    double fixed = orbit_shape_distance(a, b, 0);
    return 1 -
           (ceiling * (1 + 8 * DBL_EPSILON) - fixed) / a->size * ((ceiling + fixed) / b->size) / 2;
}

bool orbit_compare(OrbitMatch *match, OrbitSearch *search, const OrbitShape *a, const OrbitShape *b,
                   OrbitEffort effort, double ceiling, Error *err) {
    search_take_pair(search, a, b);
    if (needs_no_search(a, b))
        search->best.residual = 0;
    else if (!search_globally(search, effort, correlation_floor(a, b, ceiling), err))
        return false;
    *match = best_match(search, a, b);
    if (match->distance > ceiling) // the cells that were dropped may hold a better rotation
        *match = (OrbitMatch){INFINITY, ceiling, -INFINITY, MAT3_IDENTITY, MAT3_IDENTITY, false};
    return true;
}

double orbit_spectral_bound(const OrbitShape *a, const OrbitShape *b) {
    return orbit_shape_distance(a, b, orbit_shape_spectral_square(a, b));
}

bool orbit_prepare(OrbitShape *shape, OrbitSearch *search, const Coef *coef, Pool *pool,
                   Error *err) {
    if (!orbit_shape_init(shape, coef->model, search->wigner.degree, pool, err))
        return false;
    orbit_shape_set(shape, coef, &search->wigner, search->scratch);
    return true;
}

static void prepare_own(OrbitSearch *search, const Coef *a, const Coef *b) {
    orbit_shape_set(&search->own_a, a, &search->wigner, search->scratch);
    orbit_shape_set(&search->own_b, b, &search->wigner, search->scratch);
}

bool orbit_distance(OrbitMatch *match, OrbitSearch *search, const Coef *a, const Coef *b,
                    OrbitEffort effort, Error *err) {
    prepare_own(search, a, b);
    return orbit_compare(match, search, &search->own_a, &search->own_b, effort, INFINITY, err);
}

OrbitMatch orbit_polish(OrbitSearch *search, const Coef *a, const Coef *b, Mat3 start) {
    prepare_own(search, a, b);
    search_take_pair(search, &search->own_a, &search->own_b);
    Quaternion sphere = quaternion_from_matrix(start);
    if (search->fixed != &search->own_a)
        sphere = quaternion_inverse(sphere);
    sphere = quaternion_multiply(sphere, quaternion_inverse(search_moved_pose(search)));
    search_climb(search, quaternion_multiply(search->fixed->pose, sphere));
    return best_match(search, &search->own_a, &search->own_b);
}

bool orbit_match(OrbitMatch *match, const Coef *a, const Coef *b, Error *err) {
    SCOPED_POOL(scratch);
    int degree = a->degree < b->degree ? a->degree : b->degree;
    OrbitSearch *search = orbit_search_new(a->model, degree, scratch, err);
    return search && orbit_distance(match, search, a, b, ORBIT_FIND, err);
}

bool orbit_chirality(double *chirality, const Coef *coef, Error *err) {
    SCOPED_POOL(scratch);
    OrbitSearch *search = orbit_search_new(coef->model, coef->degree, scratch, err);
    Coef mirrored;
    if (!search || !coef_copy(&mirrored, coef, coef->degree, scratch, err))
        return false;
    coef_mirror(&mirrored);
    OrbitMatch match;
    if (!orbit_distance(&match, search, coef, &mirrored, ORBIT_FIND, err))
        return false;
    const OrbitShape *shape = &search->own_a;
    *chirality = shape->size > 1e-13 * fabs(shape->mean) ? match.distance / shape->size : 0;
    return true;
}
