// How much it matters that a surface passes through itself.
#pragma once

#include "mesh/mesh.h"

// The share of the area, to about a hundredth, that does not part the solid from the outside.
double mesh_buried_share(const Mesh *mesh);
