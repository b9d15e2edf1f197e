// What casts doubt on an alignment to a mean.
#pragma once

#include "stats/align.h"

typedef struct {
    bool mirrored;      // the shape is much closer to the mean's mirror image
    double better_turn; // with POSE_NEAR: a large further turn that brings it much closer, or 0
} Misfit;

// Of each row of an aligned cohort.
bool find_misfits(Misfit *misfits, const Cohort *cohort, AlignRule rule, int threads, Error *err);

// Whether the best of all rotations has spoilt a pose that shapes shared. Each is aligned both
// ways, to a reference in that pose. Zero-initialize to start.
typedef struct {
    int count, small_turns;         // by POSE_NEAR
    int left, turned_over;          // by POSE_ANY
    double near_square, any_square; // summed squared distances
} PoseTally;

// Takes the shape's rotations by POSE_NEAR and POSE_ANY, and the distances that they leave.
void pose_tally_add(PoseTally *tally, Mat3 near, double near_distance, Mat3 any,
                    double any_distance);
// The number that were turned over, or 0 unless the shapes evidently shared a pose.
int pose_tally_flips(const PoseTally *tally);
// That number for a cohort that POSE_ANY has aligned with these motions.
bool count_flips(int *flips, const Cohort *cohort, const Motion *motions, int threads, Error *err);
