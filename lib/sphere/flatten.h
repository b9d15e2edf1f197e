// Newton's method for the flat metric in which one vertex lies at infinity (Springborn, "Ideal
// hyperbolic polyhedra and discrete uniformization", 2020).
#pragma once

#include "sphere/metric.h"

// Takes a measured Delaunay metric without a pole, and a vertex with no loop. Scales it until every
// vertex off the hull has the angle sum 2 pi and the hull is convex. After a failure the metric is
// of no use, but another pole may succeed.
bool flatten(Metric *metric, int pole, int most_steps, Error *err);
