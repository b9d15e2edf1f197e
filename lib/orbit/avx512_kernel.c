#define LANE_COUNT 8
#define LANE_TARGET TARGET_AVX512
#define KERNEL_NAME ARC_DOUBLES_AVX512
#include "orbit/arcs_body.h"
