#define LANE_COUNT 8
#define LANE_TARGET TARGET_AVX512
#define KERNEL_NAME LEGENDRE_KERNEL_AVX512
#include "harm/legendre_body.h"
