// Shapes that do not belong in a cohort, judged so that they have little say themselves.
#pragma once

#include "stats/align.h"

// Zero-initialize, then judge in each way.
typedef struct {
    double distance;   // from the cohort's spatial median
    double z;          // of its logarithm, by the median and the median absolute deviation
    double z_residual; // likewise of what the main components leave; NAN in a small cohort
    double turn;       // in degrees
    bool far, unlike;  // by z, and by z_residual
    bool turned, other_side;
    bool has_side; // false if the rule takes either hand
} Outlier;

// The cohort is aligned by the rule, and is aligned again to its median. Unless the rule takes
// either hand, other_side is set for a shape that fits the median's mirror image.
bool outliers_by_shape(Outlier *outliers, Cohort *cohort, AlignRule rule, const AlignRunner *runner,
                       Error *err);

// Sets other_side for a shape that lies across the plane x = 0 from where the others gather,
// if that is clear of the plane for shapes of this size. An x that is not known is NAN.
bool outliers_by_place(Outlier *outliers, const double *x, int count, double size, Error *err);

// Marks a shape that needed over SMALL_TURN where nearly all needed less. A turn may be NAN.
void outliers_by_turn(Outlier *outliers, const double *turns, int count);
