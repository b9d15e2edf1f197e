// Where the voxels of a volume lie in the world.
#pragma once

#include "linalg/mat3.h"

typedef struct {
    Mat3 axes;   // column k is the step from a voxel to the next along axis k
    Vec3 origin; // the centre of voxel (0, 0, 0)
} Grid;

static inline Vec3 grid_point(const Grid *grid, Vec3 index) {
    return vec3_add(grid->origin, mat3_apply(grid->axes, index));
}
