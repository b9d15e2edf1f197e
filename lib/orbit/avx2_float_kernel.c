#define LANE_TYPE float
#define LANE_COUNT 8
#define LANE_TARGET TARGET_AVX2
#define KERNEL_NAME ARC_FLOATS_AVX2
#include "orbit/arcs_body.h"
