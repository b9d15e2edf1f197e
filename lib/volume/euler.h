// The Euler number of a set of voxels, with the connections of simple.h.
#pragma once

#include "volume/mask.h"

// Pieces, less handles, plus cavities, of the voxels that have the flag.
int mask_euler_number(const Mask *mask, unsigned flag);
