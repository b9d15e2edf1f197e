// Closing the seams of a mesh that stores a point more than once.
#pragma once

#include "mesh/mesh.h"

// Joins open edges whose ends are equal points. No other vertices are welded, so a surface that
// only touches itself stays a manifold. The vertices that fall out of use stay in the mesh, and
// their number is added to *count.
bool mesh_weld(Mesh *mesh, int *count, Error *err);

// Makes equal the points on open edges that only rounding has parted, for mesh_weld to join. Adds
// the number moved to *count.
bool mesh_snap_cracks(Mesh *mesh, int *count, Error *err);
