// Like shapes that are all turned onto their mean are also nearly in their best pose to one
// another.
#pragma once

#include "orbit/distance.h"

// Scratch for one thread. The search stays the caller's.
typedef struct {
    OrbitSearch *search;
    Wigner wigner;
    Coef scratch[ORBIT_SCRATCH];
} Poser;

bool poser_init(Poser *poser, OrbitSearch *search, const OrbitShape *like, Pool *pool, Error *err);

// The rough mean of a sample of the shapes, of which there is at least one. Its size is a typical
// one of theirs.
bool common_pose_mean(OrbitShape *mean, Poser *poser, const OrbitShape *const *shapes, size_t count,
                      Pool *pool, Error *err);

// Poses are measured in this.
static inline double common_pose_unit(const OrbitShape *mean) {
    return mean->size > 0 ? mean->size : 1;
}

enum { MAX_POSES = AXIAL_POSE_COUNT };

// The shape turned onto the mean, in that unit, with its band 0. poses[0] is the best. If
// pose_count is not NULL, so many poses are set: the others are half turns that fit nearly as well,
// and that a neighbour may have been given.
bool common_poses(Coef *poses, int *pose_count, Poser *poser, const OrbitShape *mean,
                  const OrbitShape *shape, Error *err);
