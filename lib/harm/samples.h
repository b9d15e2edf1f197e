// A surface as a function on the sphere, known at the nodes of a quadrature rule.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    int count;
    Vec3 *sphere;      // the nodes
    Vec3 *points;      // the surface there
    double *weights;   // of the round probability measure
    FacePoint *places; // of the points on their mesh; NULL for samples that were read from a stream
} Samples;
