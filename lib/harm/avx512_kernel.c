#define LANE_COUNT 8
#define LANE_TARGET TARGET_AVX512
#include "harm/legendre_body.h"

const LegendreKernel LEGENDRE_KERNEL_AVX512 = {analyze_block, synthesize_block};
