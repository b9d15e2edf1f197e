#define LANE_COUNT 2
#define LANE_TARGET
#define KERNEL_NAME LEGENDRE_KERNEL_PLAIN
#include "harm/legendre_body.h"
