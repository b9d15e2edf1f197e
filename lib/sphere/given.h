// A map that another program made: putting it on the unit sphere, and telling if it is conformal.
#pragma once

#include "sphere/map.h"

// How far a point may lie off the sphere, as a share of the radius.
#define SPHERE_TOLERANCE 0.05

// The centre is the origin if the points are equally far from it, and otherwise the one that fits
// them best. Fails if they lie on no sphere.
bool sphere_normalize(Vec3 *points, int count, Error *err);

// A map counts as conformal if its cross-ratio change is below this. Exact maps of coarse anatomy
// reach 0.02, and the radial projection of the paper's nearly round surface has 0.09.
#define CONFORMAL_CHANGE 0.03

// The mean by area of |log(cross-ratio on the sphere / on the surface)| over the resolved edges of
// a closed mesh. Unlike the distortion K of flat triangles, it is small for a conformal map even on
// a coarse mesh. Not finite if no edge is resolved.
bool map_cross_ratio_change(const SphereMap *map, double *change, Error *err);
