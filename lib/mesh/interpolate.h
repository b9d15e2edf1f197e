// Values for the vertices that lack them.
#pragma once

#include "mesh/mesh.h"

// Replaces the rows that are not `known` by the harmonic interpolation of the others, which stays
// within their range. A piece of the mesh without a known row gets zeros.
bool mesh_interpolate(const Mesh *mesh, const bool *known, VertexValues values, Error *err);
