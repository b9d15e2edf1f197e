// How fast the correlation of two shapes' `unit` parts can fall from its maximum. The gradient
// vanishes there, so a bound on the second derivative along any path from it is enough.
#pragma once

#include "orbit/shape.h"

// Along a path that tilts the z axis of a and twists about it, at given speeds, the second
// derivative is at most tilt * tilt speed^2 + 2 cross * both speeds + twist * twist speed^2.
typedef struct {
    double tilt, cross, twist;
} Bending;

typedef struct {
    double first, second, fourth; // the derivatives along a geodesic of unit speed
    Bending sphere_alone;         // the tilt leaves space as it is
    Bending joint;                // space tilts with the sphere
    double spread; // about the standard deviation of the correlation over all rotations
} Curvature;

Curvature orbit_curvature(const OrbitShape *a, const OrbitShape *b);

// The most that the correlation can be below its maximum, at a rotation that a path with this much
// tilt and twist joins to the best one.
double orbit_max_drop(const Curvature *curvature, double tilt, double twist);

// The most that the correlation rises above the straight line between two of its values that are
// this much twist apart. It holds at any rotation, and has no cross term.
double orbit_max_bulge(const Curvature *curvature, double twist);

// Around a local maximum whose second derivative is at most -stiffness in all directions, the
// radius of a ball that holds no higher one. A theorem for scalar functions. For vector ones it is
// an estimate, which also keeps clear of where Kabsch's rotation jumps.
double orbit_basin(const Curvature *curvature, double stiffness, double kabsch_gap);
