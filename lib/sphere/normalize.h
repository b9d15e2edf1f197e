// Points on any sphere, moved to the unit sphere.
#pragma once

#include "base/error.h"
#include "linalg/vec3.h"

// How far a point may lie off the sphere, as a share of the radius.
#define SPHERE_TOLERANCE 0.05

// The centre is the origin if the points are equally far from it, and otherwise the one that fits
// them best. Fails if they lie on no sphere.
bool sphere_normalize(Vec3 *points, int count, Error *err);
