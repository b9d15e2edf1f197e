// Making neighbouring faces agree on which side is out.
#pragma once

#include "mesh/mesh.h"

// Marks the faces to reverse so that all agree across manifold edges, the fewer in each piece.
// A one-sided piece gets no marks, and *twist is then a halfedge on it; else NO_TWIN.
// ring is from edge_rings. NULL if memory runs out.
bool *winding_find_reversed(const Mesh *mesh, const int *ring, int *twist, Pool *pool);

// Reverses those faces, and adds their number to *count.
bool mesh_agree_winding(Mesh *mesh, int *count, Error *err);
