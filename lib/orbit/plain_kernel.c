#define LANE_COUNT 2
#define LANE_TARGET
#define KERNEL_NAME ARC_DOUBLES_PLAIN
#include "orbit/arcs_body.h"
