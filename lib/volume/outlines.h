// The bending of a net along its outlines. Each outline is unrolled into consecutive places, so
// that the terms of the sum of squares can be taken several at a time.
#pragma once

#include "base/isa.h"
#include "volume/net.h"

// The term at a place is (weights . offsets of its crossing and of the two beside it + constant)^2.
// An outline is led by its last crossing and followed by its first, at places that have no term.
typedef struct {
    int count, crossing_count, outline_count;
    int *crossing; // at each place
    int *first;    // the place that leads each outline, and then their count
    int *places;   // of each crossing's two terms
    float *weight_before, *weight_own, *weight_after, *constant; // all start at 0
    float *values, *slopes;                                      // scratch
} Outlines;

bool outlines_init(Outlines *outlines, const Net *net, Pool *pool, Error *err);
// Adds half the gradient of the sum of the terms, for each crossing.
void outlines_add_gradient(Isa isa, const Outlines *outlines, const float *offsets,
                           float *gradient);
// Adds Gershgorin's bound on half the second derivative.
void outlines_add_bounds(const Outlines *outlines, float *bounds);
