#define LANE_COUNT 2
#define LANE_TARGET
#include "orbit/arcs_body.h"

const ArcKernel ARC_KERNEL_PLAIN = {evaluate_arcs, LANE_COUNT};
