// Moser's flow along the surface, from the measure that a map gives it to its own area. From the
// centred conformal map it gives an equal-area map that the surface alone determines.
#pragma once

#include "sphere/map.h"

// Moves each particle to where the flow takes it. The map must have no folds.
bool flow_to_equal_area(const SphereMap *map, FacePoint *particles, int count, Error *err);
