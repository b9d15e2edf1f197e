// The order and directions in which to store a label's axes, so that no tie between voxels is
// broken by how its file was stored or posed.
#pragma once

#include "volume/grid.h"
#include "volume/region.h"

// Axis k of the file becomes axis[k], and runs along it in the direction sign[k].
typedef struct {
    int axis[3], sign[3];
} AxisOrder;

// One of the 48, chosen by the voxels, and where they are symmetric by their spacing. A mirror
// image gets the same array, and so the mirrored surface, unless it is the same label.
AxisOrder canonical_axis_order(const Region *region, Mat3 axes);

// The steps from voxel to voxel in that order.
Mat3 reordered_axes(Mat3 axes, AxisOrder order);
