// The voxel grid that a record's surface came from: the field `voxel_grid`, which holds the three
// steps from voxel to voxel and then the centre of one voxel.
#pragma once

#include "stream/record.h"
#include "volume/grid.h"

// False if the surface did not come from a volume.
bool record_get_grid(const Record *record, Grid *grid);
void record_set_grid(Record *record, const Grid *grid);
