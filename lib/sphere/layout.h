// From a flat metric to points on the sphere.
#pragma once

#include "sphere/map.h"
#include "sphere/metric.h"

// Lays the measured metric out in the plane and projects it, filling map->sphere and
// map->log_scale. About half of the vertex weights lands on each hemisphere, so the map is close to
// centred and doubles resolve what the centred map will show.
bool layout_on_sphere(const Metric *metric, const double *weights, SphereMap *map, Error *err);
