// Alignment by the orbit distance (equation (29)), and means and blends on the quotient.
#pragma once

#include "stats/cohort.h"

// Rotates shape to where it is nearest to reference, judged on the bands that both have.
bool align_to_reference(Coef *shape, const Coef *reference, Error *err);

// Moves an aligned shape the share weight of the way to reference, along the geodesic of the
// quotient (Remark 4.2). It keeps only the bands that both have.
bool align_blend(Coef *shape, const Coef *reference, double weight, Pool *pool, Error *err);

typedef struct {
    int threads;
    // May be NULL. Called on the calling thread, as each pass goes through the shapes.
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
} AlignRunner;

// What casts doubt on a mean.
typedef struct {
    bool unsettled; // it was still moving at the limit on the passes
    bool *mirrored; // of each shape: it is much closer to the mean's mirror image
} AlignDoubts;

// Rotates every shape onto the cohort's mean on the quotient, a shape whose sum of squared orbit
// distances to them is locally least. Afterwards that mean is their plain average, and lies in its
// canonical pose. Nothing depends on the shapes' poses, and only exact ties on their order.
bool align_to_mean(Cohort *cohort, const AlignRunner *runner, AlignDoubts *doubts, Pool *pool,
                   Error *err);

// For coef_rotate.
typedef struct {
    Mat3 sphere, ambient;
} Pose;

// The rotations that lay the shape's principal axes along x, y and z, longest first. Of the four
// ways to do so it takes the nearest to a fixed template, and a shape without distinct axes is
// simply aligned to that template. So all poses of one shape end at the same coefficients.
bool pose_canonical(Pose *pose, const Coef *shape, Error *err);
