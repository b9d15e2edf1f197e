// Cutting a mesh finer where its map to the sphere needs it. The surface stays the same.
#pragma once

#include "sphere/map.h"

// An edge is as coarse as sqrt(c * max(c, d)), where c is its length on the sphere and d the change
// of log_scale along it. The error of the coefficients goes as the square of that.
typedef struct {
    double worst;
    double share; // of the edges that are over the limit
} Coarseness;

bool refine_measure(const SphereMap *map, double limit, Coarseness *coarseness, Error *err);

// Halves edges, and their halves, until the interpolated log_scale puts none over the limit. The
// old vertices keep their numbers. No choice depends on the numbering or the pose.
// `carried`, unless it is NULL, gets new values in pool, linear in each of the old faces.
bool refine_mesh(Mesh *finer, VertexValues *carried, const SphereMap *map, double limit, Pool *pool,
                 Error *err);
