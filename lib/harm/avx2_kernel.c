#define LANE_COUNT 4
#define LANE_TARGET TARGET_AVX2
#include "harm/legendre_body.h"

const LegendreKernel LEGENDRE_KERNEL_AVX2 = {analyze_block, synthesize_block};
