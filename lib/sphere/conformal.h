// The centred conformal map of a mesh that has passed the preflight (Section 8.1).
#pragma once

#include "sphere/map.h"
#include "sphere/uniformize.h"

#define DEFAULT_EDGE 0.1

// Of the mesh as it is, whose arrays the map shares.
bool conformal_map(SphereMap *map, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err);

// Of the same surface, cut as in refine.h until hardly any edge is coarser than `edge`; the error
// of the coefficients goes as the square of that. A mesh that is fine enough already is shared.
bool conformal_map_refined(SphereMap *map, const Mesh *mesh, VertexValues *carried, double edge,
                           Pool *pool, Error *err);
