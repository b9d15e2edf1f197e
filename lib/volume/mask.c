#include "volume/mask.h"

#include <limits.h>

// Axis k of the file becomes axis[k] of the mask, and runs along it in the direction sign[k].
typedef struct {
    int axis[3], sign[3];
} AxisOrder;

static AxisOrder closest_order(Mat3 axes) {
    static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    // The world's axes, a little askew so that a grid at 45 degrees to them is no tie.
    static const Vec3 world[3] = {{1, 0.0011, 0.0037}, {0.0059, 1, 0.0023}, {0.0007, 0.0101, 1}};
    AxisOrder best = {{0, 1, 2}, {1, 1, 1}};
    double best_fit = 0;
    for (int order = 0; order < 6; order++) {
        AxisOrder turn;
        double fit = 0;
        for (int k = 0; k < 3; k++) {
            turn.axis[k] = orders[order][k];
            double cosine = vec3_dot(vec3_unit(mat3_column(axes, k)), world[turn.axis[k]]);
            turn.sign[k] = cosine < 0 ? -1 : 1;
            fit += fabs(cosine);
        }
        if (fit > best_fit) {
            best = turn;
            best_fit = fit;
        }
    }
    return best;
}

// Both ends are included.
typedef struct {
    int low[3], high[3];
} Bounds;

static Bounds region_bounds(const Region *region) {
    Bounds bounds = {{INT_MAX, INT_MAX, INT_MAX}, {INT_MIN, INT_MIN, INT_MIN}};
    for (int i = 0; i < region->count; i++) {
        Run run = region->runs[i];
        int first[3] = {run.x, run.y, run.z}, last[3] = {run.x + run.length - 1, run.y, run.z};
        for (int k = 0; k < 3; k++) {
            bounds.low[k] = first[k] < bounds.low[k] ? first[k] : bounds.low[k];
            bounds.high[k] = last[k] > bounds.high[k] ? last[k] : bounds.high[k];
        }
    }
    return bounds;
}

// corner is the voxel of the file that becomes voxel (0, 0, 0).
static Grid reordered_grid(const Grid *grid, AxisOrder turn, const int corner[3]) {
    Grid reordered = {.origin = grid_point(grid, (Vec3){corner[0], corner[1], corner[2]})};
    for (int k = 0; k < 3; k++)
        for (int row = 0; row < 3; row++)
            reordered.axes.at[row][turn.axis[k]] = turn.sign[k] * grid->axes.at[row][k];
    return reordered;
}

static void paint(Mask *mask, const Region *region, AxisOrder turn, const int corner[3]) {
    int step[3];
    for (int k = 0; k < 3; k++)
        step[k] = turn.sign[k] * mask->stride[turn.axis[k]];
    for (int i = 0; i < region->count; i++) {
        Run run = region->runs[i];
        int at = (run.x - corner[0]) * step[0] + (run.y - corner[1]) * step[1] +
                 (run.z - corner[2]) * step[2];
        for (int j = 0; j < run.length; j++)
            mask->voxels[at + j * step[0]] = 1;
    }
}

bool mask_from_region(Mask *mask, const Region *region, const Grid *grid, Pool *pool, Error *err) {
    AxisOrder turn = closest_order(grid->axes);
    Bounds bounds = region_bounds(region);
    int corner[3], *size = mask->size;
    for (int k = 0; k < 3; k++) {
        size[turn.axis[k]] = bounds.high[k] - bounds.low[k] + 3;
        corner[k] = turn.sign[k] > 0 ? bounds.low[k] - 1 : bounds.high[k] + 1;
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
    mask->grid = reordered_grid(grid, turn, corner);
    mask->voxels = POOL_NEW(pool, uint8_t, mask->count);
    if (!mask->voxels)
        return out_of_memory(err);
    paint(mask, region, turn, corner);
    return true;
}
