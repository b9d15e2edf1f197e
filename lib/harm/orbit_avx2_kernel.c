#define LANE_COUNT 4
#include "harm/orbit_arcs_body.h"

TARGET_AVX2 static void evaluate(const ArcProblem *problem, ArcBatch *batch) {
    evaluate_arcs(problem, batch);
}

const ArcKernel ARC_KERNEL_AVX2 = {evaluate, LANE_COUNT};
