// Branch and bound on the `unit` parts of two shapes. Cells that cannot hold the best rotation are
// dropped, and the rest are split. Newton's method starts from the highest, and the search ends
// when the basins of its peaks hold all that is left.
#include "orbit/distance.h"

#include "orbit/cells.h"
#include "orbit/joint.h"
#include "orbit/polish.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_POLISH_LEVEL = 2, // before it, the highest cell is too often on the wrong peak
    FEW_ARCS = 1024,        // a level this small is never too much work
    MAX_LAST_STARTS = 1024,
    MAX_PEAKS = 64,
};

// Where ORBIT_FIND stops, as ORBIT_CERTIFIED_GAP.
#define FOUND_GAP 1e-2

// Curves of minima keep ever more cells alive. A level may have this many arcs, and fewer above
// CHEAP_DEGREE.
#define FIND_WORK 4e3
#define CERTIFY_WORK 1e6
#define CHEAP_DEGREE 12.0
// Until max_drop is this share of the spread, cells still hold whole peaks. A level may then have
// so many arcs for each harmonic, a grid that resolves any shape.
#define SMALL_DROP (1.0 / 256)
#define FULL_GRID_WORK 1000.0

// Shapes are posed on their axes, so the best rotation tends to take axis to axis. This general
// turn of one shape keeps that away from the poles of the Euler angles, where cells crowd.
static const Quaternion OFF_AXIS = {0.8, {0.36, -0.384, 0.288}};

typedef struct {
    Quaternion start, top;
    double basin;
} Polished;

struct OrbitSearch {
    Wigner wigner;
    Cells cells;
    Coef scratch[ORBIT_SCRATCH];
    OrbitShape own_a, own_b;
    // The pair in hand. Its more nearly axial shape stays `fixed`, and `moved` is the other.
    const OrbitShape *fixed, *moved;
    Coef moved_off_axis;
    Quaternion moved_pose; // from that shape's own coefficients to moved_off_axis
    Curvature curvature;
    Polished polished[MAX_PEAKS];
    int peak_count;
    Peak best;
    double least_square; // a lower bound on best.residual^2, over all rotations
    bool capped;
};

static double square(double x) {
    return x * x;
}

static void polish_from(OrbitSearch *search, Quaternion start) {
    Peak peak = polish_pose(&search->wigner, &search->fixed->unit, &search->moved_off_axis, start,
                            search->scratch);
    // A little is kept back, since the peak and its stiffness are rounded.
    double basin = 0.99 * orbit_basin(&search->curvature, peak.stiffness, peak.kabsch_gap);
    search->polished[search->peak_count++] = (Polished){start, peak.sphere, fmin(basin, PI)};
    if (peak.residual < search->best.residual)
        search->best = peak;
    search->cells.attained = fmax(search->cells.attained, 1 - square(peak.residual) / 2);
}

// Never true of rotations that are farther apart than angle.
static bool within(Quaternion p, Quaternion q, double angle) {
    double half_square = square(angle / 2);
    return angle > 1e-6 &&
           quaternion_closeness(p, q) >= 1 - half_square / 2 * (1 - half_square / 12);
}

// Starts closer than this are taken to end on the same peak.
static double separation(const OrbitSearch *search) {
    return 1.0 / (search->wigner.degree + 1);
}

static bool is_new_start(const OrbitSearch *search, Quaternion start) {
    for (int k = 0; k < search->peak_count; k++) {
        const Polished *polished = &search->polished[k];
        if (within(start, polished->top, fmax(polished->basin, separation(search))) ||
            within(start, polished->start, separation(search)))
            return false;
    }
    return true;
}

static bool in_a_basin(const OrbitSearch *search, const Arc *arc) {
    Quaternion middle = cells_rotation(arc, arc->alpha);
    double reach = cells_reach(&search->cells, arc);
    for (int k = 0; k < search->peak_count; k++)
        if (within(middle, search->polished[k].top, search->polished[k].basin - reach))
            return true;
    return false;
}

static const Arc *highest_arc(const Arc *arcs, size_t count) {
    const Arc *highest = count > 0 ? arcs : NULL;
    for (size_t i = 1; i < count; i++)
        if (arcs[i].value > highest->value)
            highest = &arcs[i];
    return highest;
}

// Moves the arcs that lie in no basin to the front, and returns how many there are.
static size_t gather_open_arcs(const OrbitSearch *search, Arc *arcs, size_t count) {
    if (search->peak_count == 0)
        return count;
    size_t open = 0;
    for (size_t i = 0; i < count; i++)
        if (!in_a_basin(search, &arcs[i])) {
            Arc arc = arcs[i];
            arcs[i] = arcs[open];
            arcs[open++] = arc;
        }
    return open;
}

static double lead_of(const OrbitSearch *search, const Arc *arc) {
    return arc->value - (1 - square(search->best.residual) / 2);
}

static bool beats_best(const OrbitSearch *search, const Arc *arc) {
    return lead_of(search, arc) > search->cells.tolerance;
}

// Polishes from the highest open arc, if it promises a new peak. Returns how many stay open.
static size_t polish_highest_arc(OrbitSearch *search) {
    Cells *cells = &search->cells;
    size_t open = gather_open_arcs(search, cells->arcs.items, cells->arcs.count);
    const Arc *arc = highest_arc(cells->arcs.items, open);
    if (!arc || search->peak_count == MAX_PEAKS)
        return open;
    Quaternion start = cells_rotation(arc, arc->top);
    if (beats_best(search, arc) ||
        (lead_of(search, arc) > -cells->max_drop / 4 && is_new_start(search, start))) {
        polish_from(search, start);
        open = gather_open_arcs(search, cells->arcs.items, open);
    }
    return open;
}

static int by_falling_value(const void *left, const void *right) {
    const Arc *p = left, *q = right;
    return (p->value < q->value) - (p->value > q->value);
}

static bool is_proven(const OrbitSearch *search) {
    return search->best.residual - sqrt(search->least_square) <= search->cells.rounding;
}

// Copies of one shape share their axes up to signs, however slight the features that define them.
static void polish_from_axes(OrbitSearch *search) {
    for (int k = 0; k < AXIAL_POSE_COUNT && search->peak_count < MAX_PEAKS && !is_proven(search);
         k++)
        polish_from(search, quaternion_multiply(AXIAL_POSES[k], quaternion_inverse(OFF_AXIS)));
}

// On a curve of near ties, values cannot rank the cells, but residuals can rank their peaks.
static void polish_open_arcs(OrbitSearch *search, size_t open) {
    Cells *cells = &search->cells;
    double spacing = fmax(cells->step, separation(search) / 2);
    qsort(cells->arcs.items, open, sizeof(Arc), by_falling_value);
    for (size_t i = 0; i < open && i < MAX_LAST_STARTS; i++) {
        const Arc *arc = &cells->arcs.items[i];
        // From its top, and then from end to end.
        for (int k = -1; k * spacing <= 2 * arc->half_alpha; k++) {
            if (search->peak_count == MAX_PEAKS || is_proven(search))
                return;
            double alpha = k < 0 ? arc->top : arc->alpha - arc->half_alpha + k * spacing;
            Quaternion start = cells_rotation(arc, alpha);
            if (is_new_start(search, start))
                polish_from(search, start);
        }
    }
}

// The best rotation is in one of the cells, or is a peak whose basin has been dropped.
static void tighten_bound(OrbitSearch *search) {
    const Cells *cells = &search->cells;
    const Arc *arc = highest_arc(cells->arcs.items, cells->arcs.count);
    double least = square(search->best.residual);
    if (arc)
        least = fmin(least, 2 - 2 * (arc->value + cells->max_drop));
    search->least_square = fmax(search->least_square, least - 4 * cells->rounding);
}

static bool gap_is_within(const OrbitSearch *search, double share) {
    const OrbitShape *a = search->fixed, *b = search->moved;
    return orbit_shape_distance(a, b, square(search->best.residual)) -
               orbit_shape_distance(a, b, search->least_square) <=
           0.9 * share * fmin(a->size, b->size);
}

static bool may_refine(const OrbitSearch *search, double work) {
    const Cells *cells = &search->cells;
    int degree = search->wigner.degree;
    double grid = FULL_GRID_WORK * harmonic_count(degree);
    double cheapness = fmin(1, square(CHEAP_DEGREE / degree));
    double next = 4 * (double)cells->arcs.count;
    if (cells->max_drop > SMALL_DROP * search->curvature.spread && next <= grid)
        return true;
    return next <= FEW_ARCS || next <= work * cheapness;
}

// Polishes where that is due, and returns how many arcs lie in no known basin.
static size_t settle_level(OrbitSearch *search, double goal) {
    Cells *cells = &search->cells;
    if (!search->fixed->unit.model->is_vector)
        return cells->arcs.count = polish_highest_arc(search);
    // A vector function's basins are not proven, so they only decide when to stop.
    const Arc *arc = highest_arc(cells->arcs.items, cells->arcs.count);
    if (search->peak_count == 0)
        polish_from(search, cells_rotation(arc, arc->top));
    tighten_bound(search);
    bool due = beats_best(search, arc) || gap_is_within(search, goal);
    return due ? polish_highest_arc(search) : cells->arcs.count;
}

// Improves `best` and raises least_square. Correlations below `least` are ignored.
static bool search_globally(OrbitSearch *search, OrbitEffort effort, double least, Error *err) {
    Cells *cells = &search->cells;
    if (!cells_cover(cells, search->fixed, search->moved, &search->moved_off_axis,
                     &search->curvature, least, err))
        return false;
    bool certify = effort == ORBIT_CERTIFY;
    double goal = certify ? ORBIT_CERTIFIED_GAP : FOUND_GAP;
    for (int level = 0; cells->arcs.count > 0; level++) {
        size_t open = level < FIRST_POLISH_LEVEL ? cells->arcs.count : settle_level(search, goal);
        tighten_bound(search);
        bool close = search->peak_count > 0 && gap_is_within(search, goal);
        if (cells->arcs.count == 0 || (open == 0 && close) || is_proven(search))
            break;
        bool rounded = cells->max_drop <= cells->rounding;
        if (rounded || !may_refine(search, certify && !close ? CERTIFY_WORK : FIND_WORK)) {
            polish_from_axes(search);
            polish_open_arcs(search, open);
            tighten_bound(search);
            search->capped = !rounded && !gap_is_within(search, goal);
            break;
        }
        if (!cells_refine(cells, err))
            return false;
    }
    if (cells->arcs.count == 0 && search->peak_count > 0)
        tighten_bound(search);
    return true;
}

// Forgets the last pair. `best` is then the pose that the shapes have, with no residual yet.
static void take_pair(OrbitSearch *search, const OrbitShape *a, const OrbitShape *b) {
    search->fixed = b->asymmetry < a->asymmetry ? b : a;
    search->moved = b->asymmetry < a->asymmetry ? a : b;
    wigner_rotate(&search->wigner, OFF_AXIS, &search->moved->unit, &search->moved_off_axis);
    search->moved_pose = quaternion_multiply(OFF_AXIS, search->moved->pose);
    search->curvature = orbit_curvature(search->fixed, search->moved);
    search->peak_count = 0;
    search->capped = false;
    search->best = (Peak){quaternion_inverse(OFF_AXIS), MAT3_IDENTITY, .residual = INFINITY};
    search->least_square = orbit_shape_spectral_square(a, b);
}

OrbitSearch *orbit_search_new(Model model, int degree, Pool *pool, Error *err) {
    OrbitSearch *search = POOL_NEW(pool, OrbitSearch, 1);
    bool ok = (search || out_of_memory(err)) && wigner_init(&search->wigner, degree, pool, err) &&
              cells_init(&search->cells, model, &search->wigner, pool, err) &&
              orbit_shape_init(&search->own_a, model, degree, pool, err) &&
              orbit_shape_init(&search->own_b, model, degree, pool, err) &&
              coef_init(&search->moved_off_axis, model, degree, pool, err);
    for (int k = 0; ok && k < ORBIT_SCRATCH; k++)
        ok = coef_init(&search->scratch[k], model, degree, pool, err);
    return ok ? search : NULL;
}

static OrbitMatch best_match(const OrbitSearch *search, const OrbitShape *a, const OrbitShape *b) {
    const Peak *best = &search->best;
    Quaternion sphere = quaternion_multiply(quaternion_inverse(search->fixed->pose),
                                            quaternion_multiply(best->sphere, search->moved_pose));
    Mat3 ambient = mat3_multiply(mat3_transpose(search->fixed->ambient_pose),
                                 mat3_multiply(best->ambient, search->moved->ambient_pose));
    double unit_square = best->residual * best->residual;
    bool swapped = search->fixed != a;
    double distance = orbit_shape_distance(a, b, unit_square);
    double lower = fmin(orbit_shape_distance(a, b, search->least_square), distance);
    return (OrbitMatch){
        .distance = distance,
        .lower = fmax(lower - search->cells.rounding * fmax(fmax(a->size, b->size), lower), 0),
        .correlation = a->mean * b->mean + a->signal_mean * b->signal_mean +
                       a->size * b->size * (1 - unit_square / 2),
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
    take_pair(search, a, b);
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
    take_pair(search, &search->own_a, &search->own_b);
    Quaternion sphere = quaternion_from_matrix(start);
    if (search->fixed != &search->own_a)
        sphere = quaternion_inverse(sphere);
    sphere = quaternion_multiply(sphere, quaternion_inverse(search->moved_pose));
    polish_from(search, quaternion_multiply(search->fixed->pose, sphere));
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
    joint_mirror(&mirrored);
    OrbitMatch match;
    if (!orbit_distance(&match, search, coef, &mirrored, ORBIT_FIND, err))
        return false;
    const OrbitShape *shape = &search->own_a;
    *chirality = shape->size > 1e-13 * hypot(shape->mean, shape->signal_mean)
                     ? match.distance / shape->size
                     : 0;
    return true;
}
