// Newton's method for the scale factors that make a metric flat, with one vertex at infinity.
#pragma once

#include "sphere/metric.h"

// On a measured Delaunay metric without a pole and a vertex with
// no loop. Scales the metric until every vertex off the hull has the angle sum 2 pi and the hull is
// convex. After a failure the metric is of no use, but another pole may succeed. The points
// of the mesh give the first guess.
bool flatten(Metric *metric, const Vec3 *points, int pole, int most_steps, Error *err);
