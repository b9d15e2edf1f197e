// Where the voxels of a volume lie in the world.
#pragma once

#include "linalg/mat3.h"

#include <stdbool.h>

typedef struct {
    Mat3 axes;   // column k is the step from a voxel to the next along axis k
    Vec3 origin; // the centre of voxel (0, 0, 0)
} Grid;

// Whether it is finite, and its voxels are neither absurdly large or small nor needles or flakes.
bool grid_is_valid(const Grid *grid);

// The sides of a voxel of its proportions and of volume 1. They are rounded to about 1%, so that
// the last digits of a file's matrix cannot change a choice.
void grid_proportions(const Grid *grid, double spacing[3]);

// How many times as thick the slices are as their voxels are wide, by the mean of the two widths.
double grid_slice_ratio(const Grid *grid);

static inline Vec3 grid_point(const Grid *grid, Vec3 index) {
    return vec3_add(grid->origin, mat3_apply(grid->axes, index));
}
