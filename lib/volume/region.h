// A set of voxels, as runs along the first axis. Its memory follows its surface, not its extent.
#pragma once

#include "base/pool.h"

enum { MAX_AXIS_VOXELS = 1 << 24 };

typedef struct {
    int x, y, z, length;
} Run;

// The runs are in order of z, y and x, and no two of them overlap or meet end to end.
typedef struct {
    Run *runs;
    int count;
} Region;

// Whether it is not empty, is as described above, and lies within MAX_AXIS_VOXELS of 0.
bool region_is_valid(const Region *region);
size_t region_voxels(const Region *region);
bool region_contains(const Region *region, int x, int y, int z);

// Both ends are included.
typedef struct {
    int low[3], high[3];
} Bounds;

Bounds region_bounds(const Region *region);

// Adds a run that comes after all the others. There must be room for it.
void region_append(Region *region, Run run);

// The pieces of a region that is not empty, largest first. Voxels that share even a corner are in
// one piece. Those of one size are ordered by their form and place in the region, not in storage.
bool region_split(Region **pieces, int *count, const Region *region, Pool *pool, Error *err);
