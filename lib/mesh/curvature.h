// The mean curvature of a closed mesh.
#pragma once

#include "mesh/mesh.h"

// At each vertex, averaged over its neighbours: 1 / r on a sphere. NULL if memory runs out.
double *mesh_mean_curvature(const Mesh *mesh, Pool *pool);
