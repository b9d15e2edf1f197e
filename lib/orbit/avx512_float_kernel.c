#define LANE_TYPE float
#define LANE_COUNT 16
#define LANE_TARGET TARGET_AVX512
#define KERNEL_NAME ARC_FLOATS_AVX512
#include "orbit/arcs_body.h"
