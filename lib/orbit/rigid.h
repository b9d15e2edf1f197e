// Fitting surfaces that turn in space as one body, while the sphere of each turns by itself.
#pragma once

#include "orbit/shape.h"

// How space may turn.
typedef enum { AMBIENT_STILL, AMBIENT_ABOUT_Z, AMBIENT_FREE } AmbientFreedom;

// One surface b of the body, and its target a. Both are vector functions of one degree.
typedef struct {
    Coef a, b;             // with norm 1 and no band 0
    double weight;         // the product of their norms before that
    Vec3 a_place, b_place; // from the point that the body turns about
} RigidPart;

typedef struct {
    const Wigner *wigner;
    const RigidPart *parts;
    int count;
    AmbientFreedom freedom;
    Coef *scratch; // RIGID_SCRATCH of them
} RigidBody;

enum { RIGID_SCRATCH = 14 }; // four sets of three rates, a residual, and a turned shape

typedef struct {
    Quaternion ambient;
    Quaternion *spheres; // of each part
    double residual;     // of two fits of one body, the closer has the lower
} RigidFit;

// Sets the spheres to where band 1 fits best, with space turned by fit->ambient.
void rigid_guess_spheres(RigidFit *fit, const RigidBody *body);
// Descends from the fit to the nearest minimum of the summed squared distances. spare has room for
// as many spheres.
void rigid_descend(RigidFit *fit, const RigidBody *body, Quaternion *spare);
