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
