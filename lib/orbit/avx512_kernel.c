#define LANE_COUNT 8
#define LANE_TARGET TARGET_AVX512
#include "orbit/arcs_body.h"

const ArcKernel ARC_KERNEL_AVX512 = {evaluate_arcs, LANE_COUNT};
