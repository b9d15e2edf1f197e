#define LANE_COUNT 4
#define LANE_TARGET TARGET_AVX2
#include "orbit/arcs_body.h"

const ArcKernel ARC_KERNEL_AVX2 = {evaluate_arcs, LANE_COUNT};
