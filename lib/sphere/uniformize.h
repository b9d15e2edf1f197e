// The flat metric that is discretely conformal to a mesh, with one vertex at infinity. The choice
// of that pole changes the picture by a Moebius map and nothing else.
#pragma once

#include "sphere/metric.h"

// Zero-initialize for the defaults.
typedef struct {
    // A few digits are enough, as in planning a refinement. They still depend on neither the pose
    // nor the numbering.
    bool rough;
    // For tests: a vertex to try first (counted from 1), and a cap on the Newton steps from it.
    int first_pole, first_steps;
} Uniformizing;

// The mesh must have passed the preflight. A solve that stalls starts again from another pole.
// The metric is left measured.
bool uniformize(Metric *metric, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err);
