#define LANE_COUNT 4
#define LANE_TARGET TARGET_AVX2
#define KERNEL_NAME ARC_DOUBLES_AVX2
#include "orbit/arcs_body.h"
