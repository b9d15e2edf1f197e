#define LANE_COUNT 2
#define LANE_TARGET
#include "harm/legendre_body.h"
#include "harm/orbit_arcs_body.h"

const LegendreKernel LEGENDRE_KERNEL_PLAIN = {analyze_block, synthesize_block};
const ArcKernel ARC_KERNEL_PLAIN = {evaluate_arcs, LANE_COUNT};
