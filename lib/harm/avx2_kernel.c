#define LANE_COUNT 4
#define LANE_TARGET TARGET_AVX2
#include "harm/legendre_body.h"
#include "harm/orbit_arcs_body.h"

const LegendreKernel LEGENDRE_KERNEL_AVX2 = {analyze_block, synthesize_block};
const ArcKernel ARC_KERNEL_AVX2 = {evaluate_arcs, LANE_COUNT};
