// Cutting a mesh finer where its map to the sphere needs it. An edge is as coarse as
// sqrt(c * max(c, d)), where c is the distance between its images and d the change along it of
// log_scale, if the map has one.
#pragma once

#include "sphere/map.h"

typedef struct {
    double limit; // of the coarseness
    // May be NULL. Otherwise an edge is also as coarse as its length on the surface times the mean
    // of these at its ends, but not coarse at all if that length is under `shortest`.
    const double *demand;
    double shortest;
} Fineness;

// The worst coarseness, which is at least the limit, and the share of the edges that are over that.
bool map_coarseness(const SphereMap *map, Fineness goal, double *worst, double *share, Error *err);

// Halves edges, and their halves, until the interpolated map puts none over the limit. The old
// vertices keep their numbers, and no cut depends on the numbering or the pose. `carried`, unless
// it is NULL, gets values for the new vertices, linear in each of the old faces.
bool refine_mesh(Mesh *finer, VertexValues *carried, const SphereMap *map, Fineness goal,
                 Pool *pool, Error *err);
