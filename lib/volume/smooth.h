// Taking the staircase out of a net.
#pragma once

#include "volume/net.h"

// Sets the offsets, within their ranges, so that the surface's curvature varies little. The
// result still separates the inside centres from the outside ones, which is all that a mask says.
bool net_smooth(Net *net, Error *err);
