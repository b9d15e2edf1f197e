// A region as a dense box of voxels.
#pragma once

#include "volume/grid.h"
#include "volume/region.h"
#include "volume/simple.h"

// Of the box around one shape.
enum { MAX_MASK_VOXELS = 1 << 30 };

// The outermost layer is always empty, so a label that touches the border of its volume is closed.
typedef struct {
    int size[3];
    int stride[3];            // 1, size[0], size[0] * size[1]
    int around[BLOCK_VOXELS]; // the step to each voxel of a Block
    int count;                // of all the voxels in the box
    uint8_t *voxels;          // 1 inside, 0 outside
    Grid grid;
    double spacing[3]; // from grid_proportions
} Mask;

// The region must not be empty. The mask's axes are those of grid, in the order of axis_order.h.
bool mask_from_region(Mask *mask, const Region *region, const Grid *grid, Pool *pool, Error *err);

static inline void mask_locate(const Mask *mask, int at, int index[3]) {
    for (int k = 0; k < 3; k++)
        index[k] = at / mask->stride[k] % mask->size[k];
}

// Whether the voxel is not of the outermost layer.
static inline bool mask_is_interior(const Mask *mask, int at) {
    int index[3];
    mask_locate(mask, at, index);
    for (int k = 0; k < 3; k++)
        if (index[k] == 0 || index[k] == mask->size[k] - 1)
            return false;
    return true;
}

// The six sides of a voxel are +x, -x, +y, -y, +z, -z, so side ^ 1 is the opposite one.
enum { SIDES = 6 };

static inline int side_axis(int side) {
    return side / 2;
}

static inline int side_sign(int side) {
    return side % 2 ? -1 : 1;
}

// From a voxel to its neighbour on that side.
static inline int mask_step(const Mask *mask, int side) {
    return side_sign(side) * mask->stride[side_axis(side)];
}
