#define LANE_TYPE float
#define LANE_COUNT 4
#define LANE_TARGET
#define KERNEL_NAME ARC_FLOATS_PLAIN
#include "orbit/arcs_body.h"
