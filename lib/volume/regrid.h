// Drawing a surface on a grid again.
#pragma once

#include "mesh/mesh.h"
#include "volume/grid.h"

// Turns a closed surface into the voxels of a grid, and meshes those as a label. No row of voxels
// may pass exactly through an edge. Fails if the shape is too thin to survive that.
bool regrid_surface(Mesh *again, const Mesh *mesh, const Grid *grid, Pool *pool, Error *err);
