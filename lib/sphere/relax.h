// Newton's method on the energy of stretch.h, for one mesh.
#pragma once

#include "sphere/map.h"

typedef struct {
    void (*report)(void *context, int steps, int vertices); // after each step; may be NULL
    void *context;
} RelaxProgress;

// Moves map->sphere to the minimum that it leads to. A `tangled` map may be folded or crowded; any
// other must have no fold. No step depends on the numbering or the pose. If it stalls, *converged
// is false and the positions are of no use.
bool map_relax(SphereMap *map, bool tangled, RelaxProgress progress, bool *converged, Error *err);
