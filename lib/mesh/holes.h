// Closing the holes of a surface.
#pragma once

#include "mesh/mesh.h"

// Replaces a consistently wound manifold by a closed one in pool. Each hole gets a patch of about
// the least area, whose faces follow the others. Adds the number of holes to *count.
bool mesh_fill_holes(Mesh *mesh, int *count, Pool *pool, Error *err);
