#define LANE_COUNT 2
#include "harm/orbit_arcs_body.h"

static void evaluate(const ArcProblem *problem, ArcBatch *batch) {
    evaluate_arcs(problem, batch);
}

const ArcKernel ARC_KERNEL_PLAIN = {evaluate, LANE_COUNT};
