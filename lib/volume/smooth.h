// Taking the staircase out of a net.
#pragma once

#include "volume/net.h"

// Sets the offsets, within their ranges, so that the surface is smooth. The
// result still separates the inside centres from the outside ones, which is all that a mask says.
bool net_smooth(Net *net, Error *err);

// Adds about that volume, which may be negative, by a pressure on the smoothed surface, so that it
// stays smooth. rates are the derivatives of the volume by the offsets.
bool net_inflate(Net *net, const double *rates, double volume, Error *err);
