// Samples of the canonical equal-area map.
#pragma once

#include "harm/samples.h"
#include "sphere/map.h"

// The face rule's nodes and weights for this degree, each with the point of the surface to which
// sphere/flow.h carries its own. The map must be centred and have no folds.
bool equal_area_samples(Samples *samples, const SphereMap *map, int degree, Pool *pool, Error *err);
