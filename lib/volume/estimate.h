// A rule of thumb, which needs no map, for how much of a surface is owed to its grid.
#pragma once

#include "mesh/mesh.h"
#include "volume/grid.h"

// The distance between two voxelisations of the shape at L = 6, over the norm of bands 1 to 6.
typedef struct {
    double radial, coord;
} VoxelError;

bool estimate_voxel_error(VoxelError *error, const Mesh *mesh, const Grid *grid, Error *err);
