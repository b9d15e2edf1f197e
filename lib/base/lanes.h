// Vectors of the width of one instruction set's registers: a compiler splits wider ones badly.
// A *_kernel.c file defines LANE_COUNT, LANE_TARGET and KERNEL_NAME, and LANE_TYPE if that is not
// double, and compiles the *_body.h file of its folder with them.
#pragma once

#ifndef LANE_TYPE
#define LANE_TYPE double
#endif

typedef LANE_TYPE Real;
typedef Real Lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(Real)), aligned(sizeof(Real)), may_alias));
