#define LANE_COUNT 4
#define LANE_TARGET TARGET_AVX2
#define KERNEL_NAME LEGENDRE_KERNEL_AVX2
#include "harm/legendre_body.h"
