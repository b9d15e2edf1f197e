// Whether a label's handles could as well have been cut, or plugged, somewhere else.
#pragma once

#include "volume/flood.h"

// The mask holds the ball of a label of that many voxels. Its cuts, or its plugs, took `cost`
// voxels where they are narrowest. Sets *doubtful if one of them has a rival far off that is about
// as cheap.
bool find_rival_cut(bool *doubtful, const Mask *mask, size_t voxels, size_t cost, Error *err);
bool find_rival_plug(bool *doubtful, const Mask *mask, size_t voxels, size_t cost, Error *err);
