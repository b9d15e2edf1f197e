// The low-stretch map: the minimum of the energy of stretch.h that the centred conformal map leads
// to. The surface alone determines it, up to a rotation of the sphere.
#pragma once

#include "sphere/relax.h"

// Its factor then nears the size that CHOLMOD can index.
enum { MAX_RELAXED_VERTICES = 2000000 };

// Replaces the map of a mesh that has passed the preflight, and leaves the old arrays as they are.
// A `relaxed` map, which is this one or close to it, is continued from. A map with log_scale must
// be centred. Any other is no canonical start, and is ignored.
// The mesh is cut as in refine.h until few edges are coarser than `edge`; with 0, only if it is too
// coarse to map. The result has no fold and covers the sphere once.
// `carried`, unless it is NULL, is as in refine_mesh.
bool low_stretch_map(SphereMap *map, VertexValues *carried, bool relaxed, double edge,
                     RelaxProgress progress, Pool *pool, Error *err);
