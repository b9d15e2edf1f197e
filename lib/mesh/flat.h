// Faces without area, and their removal without changing the surface.
#pragma once

#include "mesh/mesh.h"

// Lower than this share of its longest side, a face cannot be told from a segment by its lengths.
#define FLAT_HEIGHT 1e-7

// Outside this range of sizes, products of lengths overflow or vanish.
#define LEAST_EXTENT 1e-30
#define GREATEST_EXTENT 1e30

// first, unless NULL, gets the number of one of them.
int mesh_count_flat_faces(const Mesh *mesh, int *first);

// Collapses the next to zero-length edges of flat faces. The vertices that fall out of use stay in
// the mesh, and their number is added to *count.
bool mesh_collapse_short_edges(Mesh *mesh, int *count, Error *err);

// Flips the longest side of each flat face, which splits the face beyond it, or drops the face if
// there is none beyond. Needs consistent winding. Adds the number mended to *count.
bool mesh_flip_flat_faces(Mesh *mesh, int *count, Error *err);
