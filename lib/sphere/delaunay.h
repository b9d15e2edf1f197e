// Edge flips to the intrinsic Delaunay triangulation.
#pragma once

#include "sphere/metric.h"

// Takes a measured metric and leaves it measured. Without a pole the flips are Euclidean, and keep
// the surface as it is. With one they are Ptolemy's, and keep its discrete conformal class; a
// vertex that they join to the pole is pinned.
bool delaunay_restore(Metric *metric, Error *err);

// Flips the edge of h, and nothing else. Afterwards h runs between the two former apexes.
void delaunay_flip(Metric *metric, int h);

// Raises u at the head of a halfedge that leaves the pole, until that edge is at least 1 long.
void delaunay_pin(Metric *metric, int spoke);
