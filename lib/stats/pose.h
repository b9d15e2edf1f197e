// A pose that the shape alone determines.
#pragma once

#include "harm/coef.h"

// For coef_rotate.
typedef struct {
    Mat3 sphere, ambient;
} Pose;

// The rotations that lay the shape's principal axes along x, y and z, longest first. Of the four
// ways to do so it takes the nearest to a fixed template, and a shape without distinct axes is
// simply aligned to that template. So all poses of one shape end at the same coefficients.
bool pose_canonical(Pose *pose, const Coef *shape, Error *err);
