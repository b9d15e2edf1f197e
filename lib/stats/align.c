#include "stats/align.h"

#include "base/limits.h"
#include "base/threads.h"
#include "harm/rotation.h"
#include "orbit/distance.h"

enum { MAX_SEARCHES = 40, MAX_POLISHES = 400 };
// The mean has settled when a pass moves it by less than this share of the shapes' norm.
#define SETTLED 1e-13
// A search that moves it less than this has found no shape a new pose.
#define UNMOVED 1e-11

bool align_to_reference(Coef *shape, const Coef *reference, Error *err) {
    OrbitMatch match;
    return orbit_match(&match, reference, shape, err) &&
           coef_rotate(shape, match.sphere, match.ambient, err);
}

bool align_blend(Coef *shape, const Coef *reference, double weight, Pool *pool, Error *err) {
    int degree = shape->degree < reference->degree ? shape->degree : reference->degree;
    Coef target;
    if (!coef_copy(shape, shape, degree, pool, err) ||
        !coef_copy(&target, reference, degree, pool, err))
        return false;
    for (int k = 0; k < coef_size(shape); k++)
        shape->values[k] = (1 - weight) * shape->values[k] + weight * target.values[k];
    return true;
}

typedef struct {
    Cohort *cohort;
    const AlignRunner *runner;
    Coef mean, previous;
    double norm;
    OrbitShape mirrored_mean;
    AlignDoubts *doubts;
    OrbitSearch *searches[MAX_THREADS];
    Pool pools[MAX_THREADS];
} Alignment;

static void alignment_clear(Alignment *alignment) {
    for (int thread = 0; thread < MAX_THREADS; thread++)
        pool_clear(&alignment->pools[thread]);
}

// The first guess at the mean: the shape whose power spectrum, which no pose changes, is nearest
// to the average one.
static Coef most_typical_shape(const Alignment *alignment) {
    const Cohort *cohort = alignment->cohort;
    double average[MAX_DEGREE + 1] = {0}, least = INFINITY;
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        for (int l = 1; l <= cohort->degree; l++)
            average[l] += coef_band_norm(&shape, l, l) / cohort->count;
    }
    Coef typical = cohort_shape(cohort, 0);
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        double distance = 0;
        for (int l = 1; l <= cohort->degree; l++)
            distance = hypot(distance, coef_band_norm(&shape, l, l) - average[l]);
        if (distance < least - COHORT_RESOLUTION * alignment->norm) {
            least = distance;
            typical = shape;
        }
    }
    return typical;
}

static bool search_shape(void *context, size_t index, int thread, Error *err) {
    Alignment *alignment = context;
    const AlignRunner *runner = alignment->runner;
    if (thread == 0 && runner->progress)
        runner->progress(runner->context, index, alignment->cohort->count);
    Coef shape = cohort_shape(alignment->cohort, (int)index);
    OrbitMatch match;
    return orbit_distance(&match, alignment->searches[thread], &alignment->mean, &shape, ORBIT_FIND,
                          err) &&
           coef_rotate(&shape, match.sphere, match.ambient, err);
}

static bool polish_shape(void *context, size_t index, int thread, Error *err) {
    Alignment *alignment = context;
    Coef shape = cohort_shape(alignment->cohort, (int)index);
    OrbitMatch match =
        orbit_polish(alignment->searches[thread], &alignment->mean, &shape, MAT3_IDENTITY);
    return coef_rotate(&shape, match.sphere, match.ambient, err);
}

static double distance_as_posed(const Coef *a, const Coef *b) {
    double distance = 0;
    for (int k = 0; k < coef_size(a); k++)
        if (k % harmonic_count(a->degree) >= a->model->first_band * a->model->first_band)
            distance = hypot(distance, a->values[k] - b->values[k]);
    return distance;
}

// Rotates each shape onto the mean, and averages them again. Neither step can raise the sum of
// squared distances. *shift is how far the mean moved, as a share of the norm.
static bool run_pass(Alignment *alignment, Task rotate, double *shift, Error *err) {
    if (!threads_for(alignment->runner->threads, alignment->cohort->count, rotate, alignment, err))
        return false;
    Coef *mean = &alignment->mean, *previous = &alignment->previous;
    coef_assign(previous, mean);
    cohort_average(alignment->cohort, mean);
    *shift = alignment->norm > 0 ? distance_as_posed(previous, mean) / alignment->norm : 0;
    return true;
}

// Cheap local passes settle the mean, and a search of all rotations then shows whether any shape
// has a better pose elsewhere.
static bool iterate(Alignment *alignment, Error *err) {
    bool settled = false;
    for (int search = 0; search < MAX_SEARCHES && !settled; search++) {
        double shift;
        if (!run_pass(alignment, search_shape, &shift, err))
            return false;
        settled = shift < UNMOVED;
        for (int polish = 0; polish < MAX_POLISHES && shift > SETTLED; polish++)
            if (!run_pass(alignment, polish_shape, &shift, err))
                return false;
    }
    alignment->doubts->unsettled = !settled;
    return true;
}

static bool check_handedness(void *context, size_t index, int thread, Error *err) {
    Alignment *alignment = context;
    OrbitSearch *search = alignment->searches[thread];
    Coef shape = cohort_shape(alignment->cohort, (int)index);
    double ceiling = COHORT_MUCH_CLOSER * distance_as_posed(&shape, &alignment->mean);
    if (ceiling <= COHORT_RESOLUTION * alignment->norm)
        return true;
    SCOPED_POOL(scratch);
    OrbitShape prepared;
    OrbitMatch match;
    if (!orbit_prepare(&prepared, search, &shape, scratch, err) ||
        !orbit_compare(&match, search, &alignment->mirrored_mean, &prepared, ORBIT_FIND, ceiling,
                       err))
        return false;
    alignment->doubts->mirrored[index] = match.distance < ceiling;
    return true;
}

static bool find_mirrored_shapes(Alignment *alignment, Pool *pool, Error *err) {
    int count = alignment->cohort->count;
    alignment->doubts->mirrored = POOL_NEW(pool, bool, count);
    if (!alignment->doubts->mirrored)
        return out_of_memory(err);
    Coef mirrored;
    if (!coef_copy(&mirrored, &alignment->mean, alignment->mean.degree, alignment->pools, err))
        return false;
    coef_mirror(&mirrored);
    return orbit_prepare(&alignment->mirrored_mean, alignment->searches[0], &mirrored,
                         alignment->pools, err) &&
           threads_for(alignment->runner->threads, count, check_handedness, alignment, err);
}

bool align_to_mean(Cohort *cohort, const AlignRunner *runner, AlignDoubts *doubts, Pool *pool,
                   Error *err) {
    SCOPED(alignment_clear)
    Alignment alignment = {cohort, runner, .norm = cohort_norm(cohort), .doubts = doubts};
    for (int thread = 0; thread < runner->threads; thread++) {
        Pool *own = &alignment.pools[thread];
        alignment.searches[thread] = orbit_search_new(cohort->model, cohort->degree, own, err);
        if (!alignment.searches[thread])
            return false;
    }
    Coef typical = most_typical_shape(&alignment);
    if (!coef_copy(&alignment.mean, &typical, cohort->degree, alignment.pools, err) ||
        !coef_init(&alignment.previous, cohort->model, cohort->degree, alignment.pools, err))
        return false;
    Pose pose;
    if (!iterate(&alignment, err) || !find_mirrored_shapes(&alignment, pool, err) ||
        !pose_canonical(&pose, &alignment.mean, err))
        return false;
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        if (!coef_rotate(&shape, pose.sphere, pose.ambient, err))
            return false;
    }
    return true;
}
