// How much of a surface is owed to the grid that it was drawn on.
#pragma once

#include "mesh/mesh.h"
#include "volume/grid.h"

// Turns a closed surface into voxels again, on its grid moved by half a voxel along each axis, and
// meshes those as sh-mesh does. Fails if the shape is too thin to survive that.
bool regrid_surface(Mesh *again, const Mesh *mesh, const Grid *grid, Pool *pool, Error *err);
