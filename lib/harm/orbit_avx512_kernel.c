#define LANE_COUNT 8
#include "harm/orbit_arcs_body.h"

TARGET_AVX512 static void evaluate(const ArcProblem *problem, ArcBatch *batch) {
    evaluate_arcs(problem, batch);
}

const ArcKernel ARC_KERNEL_AVX512 = {evaluate, LANE_COUNT};
