// Vectors of the width of one instruction set's registers: a compiler splits wider ones badly.
// Each of plain_kernel.c, avx2_kernel.c and avx512_kernel.c defines LANE_COUNT and LANE_TARGET,
// and compiles the *_body.h files with them.
#pragma once

typedef double Lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(double)), aligned(8), may_alias));
