// Whether a map folds, and how far it is from conformal.
#pragma once

#include "sphere/distortion.h"

typedef struct {
    MapQuality quality;
    int crowded; // faces that doubles left unresolved; those in `quality` are still so
} MapCheck;

// A map with log_scale is a discrete conformal one. It is judged on its intrinsic triangulations,
// which have none of the mesh's slivers, and its mesh must have passed the preflight. Another map
// is judged on the faces of its mesh.
bool map_check(MapCheck *check, const SphereMap *map, Error *err);
