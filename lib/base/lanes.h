// Vectors of the width of one instruction set's registers: a compiler splits wider ones badly.
// Each of plain_kernel.c, avx2_kernel.c and avx512_kernel.c defines LANE_COUNT, LANE_TARGET and
// KERNEL_NAME, and compiles the *_body.h file of its folder with them.
#pragma once

typedef double Lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(double)), aligned(8), may_alias));
