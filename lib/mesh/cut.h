// Cutting a surface open along edges, and apart where it is not a manifold.
#pragma once

#include "mesh/mesh.h"

// Replaces the mesh by a manifold in pool, in which halfedge h is glued to partner[h] alone, or to
// nothing if that is NO_TWIN. The surface does not move: vertices are copied, and edges that would
// have the same ends are halved. Adds the number of copied vertices to *copies.
bool mesh_cut(Mesh *mesh, const int *partner, int *copies, Pool *pool, Error *err);

// The cut that parts the faces at each non-manifold edge into pairs that enclose solid wedges.
// Adds the number of such edges to *edges.
bool mesh_cut_to_manifold(Mesh *mesh, int *edges, int *copies, Pool *pool, Error *err);
