#include "orbit/common_pose.h"

#include "orbit/joint.h"
#include "orbit/polish.h"

enum { SAMPLE_SIZE = 200, MEAN_PASSES = 3 };

// A pose fits nearly as well as the best if its residual is at most so many times as large.
#define RIVAL_RESIDUAL 1.5

bool poser_init(Poser *poser, OrbitSearch *search, const OrbitShape *like, Pool *pool, Error *err) {
    poser->search = search;
    bool ok = wigner_init(&poser->wigner, like->unit.degree, pool, err);
    for (int k = 0; ok && k < ORBIT_SCRATCH; k++)
        ok = coef_init(&poser->scratch[k], like->unit.model, like->unit.degree, pool, err);
    return ok;
}

static OrbitShape unit_part(OrbitShape shape) {
    shape.mean = shape.signal_mean = 0;
    shape.size = shape.size > 0 ? 1 : 0;
    shape.pose = (Quaternion){.w = 1};
    shape.ambient_pose = MAT3_IDENTITY;
    return shape;
}

// The best rotations between the `unit` parts, and how far apart they leave them.
static bool fit_units(Peak *peak, Poser *poser, const OrbitShape *mean, const OrbitShape *shape,
                      Error *err) {
    OrbitShape a = unit_part(*mean), b = unit_part(*shape);
    OrbitMatch match;
    if (!orbit_compare(&match, poser->search, &a, &b, ORBIT_FIND, INFINITY, err))
        return false;
    *peak = (Peak){quaternion_from_matrix(match.sphere), match.ambient, .residual = match.distance};
    return true;
}

bool common_pose_mean(OrbitShape *mean, Poser *poser, const OrbitShape *const *shapes, size_t count,
                      Pool *pool, Error *err) {
    size_t sample_size = count < SAMPLE_SIZE ? count : SAMPLE_SIZE, sized = 0;
    const Coef *first = &shapes[0]->unit;
    Coef sum, turned;
    if (!coef_copy(&sum, first, first->degree, pool, err) ||
        !coef_copy(&turned, first, first->degree, pool, err) ||
        !orbit_prepare(mean, poser->search, first, pool, err))
        return false;
    double log_sizes = 0;
    for (int pass = 0; pass < MEAN_PASSES; pass++) {
        coef_multiply(&sum, 0);
        for (size_t k = 0; k < sample_size; k++) {
            const OrbitShape *shape = shapes[k * count / sample_size];
            Peak peak;
            if (!fit_units(&peak, poser, mean, shape, err))
                return false;
            wigner_rotate_both(&poser->wigner, peak.sphere, peak.ambient, &shape->unit, &turned);
            for (int i = 0; i < coef_size(&sum); i++)
                sum.values[i] += turned.values[i];
            log_sizes += shape->size > 0 ? log(shape->size) : 0;
            sized += shape->size > 0;
        }
        orbit_shape_set(mean, &sum, &poser->wigner, poser->scratch);
    }
    if (mean->size > 0)
        mean->size = exp(log_sizes / (double)sized);
    return true;
}

static void set_pose(Coef *pose, const Poser *poser, const OrbitShape *mean,
                     const OrbitShape *shape, const Peak *peak) {
    double unit = common_pose_unit(mean);
    wigner_rotate_both(&poser->wigner, peak->sphere, peak->ambient, &shape->unit, pose);
    coef_multiply(pose, shape->size / unit);
    pose->values[0] = shape->mean / unit;
    if (model_has_signal(pose->model))
        *joint_signal(pose) = shape->signal_mean / unit;
}

bool common_poses(Coef *poses, int *pose_count, Poser *poser, const OrbitShape *mean,
                  const OrbitShape *shape, Error *err) {
    Peak best;
    if (!fit_units(&best, poser, mean, shape, err))
        return false;
    set_pose(&poses[0], poser, mean, shape, &best);
    if (!pose_count)
        return true;
    *pose_count = 1;
    for (int k = 1; k < MAX_POSES && mean->size > 0 && shape->size > 0; k++) {
        Peak rival = polish_pose(&poser->wigner, &mean->unit, &shape->unit,
                                 quaternion_multiply(AXIAL_POSES[k], best.sphere), poser->scratch);
        if (rival.residual <= RIVAL_RESIDUAL * best.residual)
            set_pose(&poses[(*pose_count)++], poser, mean, shape, &rival);
    }
    return true;
}
