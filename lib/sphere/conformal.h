// The centred conformal map of a mesh that has passed the preflight (Section 8.1).
#pragma once

#include "sphere/map.h"
#include "sphere/uniformize.h"

#define DEFAULT_EDGE 0.1

// Of the mesh as it is, whose arrays the map shares.
bool conformal_map(SphereMap *map, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err);

// Of the same surface, cut until hardly any edge is coarser than `edge`. An edge is as coarse as
// sqrt(c * max(c, d)), where c is its length on the sphere and d the change of log_scale along it;
// the error of the coefficients goes as the square of that. The old vertices keep their numbers, no
// cut depends on the numbering or the pose, and a mesh that is fine enough already is shared.
// `carried`, unless it is NULL, gets values for the new vertices, linear in each of the old faces.
bool conformal_map_refined(SphereMap *map, const Mesh *mesh, VertexValues *carried, double edge,
                           Pool *pool, Error *err);
