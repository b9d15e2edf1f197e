// The derivatives of the stretch of a whole map, by the two moves of each vertex.
#pragma once

#include "sphere/stretch.h"

typedef struct {
    BlockMatrix hessian;
    double *force; // minus the gradient
    int *entry;    // of each halfedge, in the Hessian
} StretchSystem;

// Lays the Hessian out for a closed mesh, and fills it with zeros.
bool stretch_system_init(StretchSystem *system, const Mesh *mesh, Pool *pool, Error *err);

// Times each vertex's area, this is added to the diagonal. It holds the rotation of the sphere,
// which costs no energy.
#define ROTATION_DAMPING 1e-3

// trust is that of stretch_derivatives.
void stretch_system_fill(StretchSystem *system, const StretchState *state, double trust);
