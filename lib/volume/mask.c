#include "volume/mask.h"

#include "volume/axis_order.h"

// corner is the voxel of the file that becomes voxel (0, 0, 0).
static void paint(Mask *mask, const Region *region, AxisOrder order, const int corner[3]) {
    int step[3];
    for (int k = 0; k < 3; k++)
        step[k] = order.sign[k] * mask->stride[order.axis[k]];
    for (int i = 0; i < region->count; i++) {
        Run run = region->runs[i];
        int at = (run.x - corner[0]) * step[0] + (run.y - corner[1]) * step[1] +
                 (run.z - corner[2]) * step[2];
        for (int j = 0; j < run.length; j++)
            mask->voxels[at + j * step[0]] = 1;
    }
}

bool mask_from_region(Mask *mask, const Region *region, const Grid *grid, Pool *pool, Error *err) {
    AxisOrder order = canonical_axis_order(region, grid->axes);
    Bounds bounds = region_bounds(region);
    int corner[3], *size = mask->size;
    for (int k = 0; k < 3; k++) {
        size[order.axis[k]] = bounds.high[k] - bounds.low[k] + 3;
        corner[k] = order.sign[k] > 0 ? bounds.low[k] - 1 : bounds.high[k] + 1;
    }
    if ((double)size[0] * size[1] * size[2] > MAX_MASK_VOXELS)
        return FAIL(err,
                    "the label spans %d x %d x %d voxels, over the limit of %d for one shape; "
                    "resample the volume to larger voxels",
                    size[0] - 2, size[1] - 2, size[2] - 2, MAX_MASK_VOXELS);
    mask->count = 1;
    for (int k = 0; k < 3; k++) {
        mask->stride[k] = mask->count;
        mask->count *= size[k];
    }
    for (int k = 0; k < BLOCK_VOXELS; k++)
        mask->around[k] =
            (k % 3 - 1) + (k / 3 % 3 - 1) * mask->stride[1] + (k / 9 - 1) * mask->stride[2];
    mask->grid = (Grid){reordered_axes(grid->axes, order),
                        grid_point(grid, (Vec3){corner[0], corner[1], corner[2]})};
    grid_proportions(&mask->grid, mask->spacing);
    mask->voxels = POOL_NEW(pool, uint8_t, mask->count);
    if (!mask->voxels)
        return out_of_memory(err);
    paint(mask, region, order, corner);
    return true;
}
