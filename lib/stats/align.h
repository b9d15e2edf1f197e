// Alignment by the orbit distance (equation (29)), and means and blends on the quotient.
#pragma once

#include "stats/cohort.h"
#include "stats/motion.h"

// Moves a shape onto reference, judged on the bands that both have.
bool align_to_reference(Coef *shape, const Coef *reference, AlignRule rule, Motion *motion,
                        Error *err);

// Moves an aligned shape the share weight of the way to reference, along the geodesic of the
// quotient (Remark 4.2). It keeps only the bands that both have.
bool align_blend(Coef *shape, const Coef *reference, double weight, Pool *pool, Error *err);

typedef struct {
    int threads;
    // May be NULL. Called on the calling thread, as each pass goes through the subjects.
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
} AlignRunner;

// Cohorts of one model and degree, such as one for each structure. Each row belongs to a subject,
// who has at most one in each cohort.
typedef struct {
    Cohort *cohorts;
    int cohort_count, subject_count;
    const int *subjects; // of each row, cohort after cohort; NULL if row i is subject i
} Assembly;

// Moves every subject onto the cohorts' means, shapes whose sum of squared distances to them is
// locally least, and gives each subject's motion. Afterwards the means are the plain averages, and
// have the hand of most subjects. With POSE_ANY the first lies in its canonical pose, and nothing
// depends on the subjects' poses; otherwise the rotations average to none. *settled is false if the
// means were still moving at the limit on the passes.
bool align_to_means(Assembly assembly, AlignRule rule, const AlignRunner *runner, Motion *motions,
                    bool *settled, Error *err);
// The same in a few passes, which bring the spread near its least.
bool align_roughly(Assembly assembly, AlignRule rule, const AlignRunner *runner, Motion *motions,
                   Error *err);
// The same onto one given shape for each cohort, which has at least its degree.
bool align_to_references(Assembly assembly, const Coef *references, AlignRule rule,
                         const AlignRunner *runner, Motion *motions, Error *err);
