// How much of a surface is owed to the grid that it was drawn on.
#pragma once

#include "mesh/mesh.h"
#include "volume/grid.h"

// Turns a closed surface into voxels again, on its grid moved by half a voxel along each axis, and
// meshes those as a label. Fails if the shape is too thin to survive that.
bool regrid_surface(Mesh *again, const Mesh *mesh, const Grid *grid, Pool *pool, Error *err);

// What that would change in the radial coefficients at L = 6, over the norm of bands 1 to 6: a rule
// of thumb that needs no map, and is good to a factor of about 2.
bool estimate_voxel_error(double *error, const Mesh *mesh, const Grid *grid, Error *err);
