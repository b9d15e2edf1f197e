// A surface as a function on the sphere, known at the nodes of a quadrature rule.
#pragma once

#include "linalg/vec3.h"

typedef struct {
    int count;
    Vec3 *sphere;    // the nodes
    Vec3 *points;    // the surface there
    double *weights; // of the round probability measure
} Samples;
