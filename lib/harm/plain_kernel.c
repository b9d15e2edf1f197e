#define LANE_COUNT 2
#define LANE_TARGET
#include "harm/legendre_body.h"

const LegendreKernel LEGENDRE_KERNEL_PLAIN = {analyze_block, synthesize_block};
