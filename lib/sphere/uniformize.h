// The flat metric that is discretely conformal to a mesh, with one vertex at infinity (Springborn,
// "Ideal hyperbolic polyhedra and discrete uniformization", 2020). The choice of that pole changes
// the picture by a Moebius map and nothing else.
#pragma once

#include "sphere/metric.h"

// Zero-initialize for the defaults.
typedef struct {
    int first_pole;  // a vertex to try first, counted from 1
    int first_steps; // a cap on the Newton steps from it, by which a test forces a restart
} Uniformizing;

// The mesh must have passed the preflight. A solve that stalls starts again from another pole.
// The metric is left measured.
bool uniformize(Metric *metric, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err);

// One attempt, by Newton's method, on a measured Delaunay metric without a pole and a vertex with
// no loop. Scales the metric until every vertex off the hull has the angle sum 2 pi and the hull is
// convex. After a failure the metric is of no use, but another pole may succeed. The points
// of the mesh give the first guess.
bool flatten(Metric *metric, const Vec3 *points, int pole, int most_steps, Error *err);
