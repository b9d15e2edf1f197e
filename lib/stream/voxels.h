// What a record keeps of the label volume that it came from.
#pragma once

#include "stream/record.h"
#include "volume/grid.h"
#include "volume/region.h"

// The field `voxel_grid`: the three steps from voxel to voxel, then the centre of one voxel. False
// if the surface did not come from a volume.
bool record_get_grid(const Record *record, Grid *grid);
void record_set_grid(Record *record, const Grid *grid);

// A label's voxels, which a record holds only inside sh-mesh, from its reading to its meshing.
bool record_has_region(const Record *record);
bool record_get_region(const Record *record, Region *region, Grid *grid, Error *err);
// Its connected pieces, largest first.
bool record_get_pieces(const Record *record, Region **pieces, int *count, Pool *pool, Error *err);
// The runs must be in the record's pool.
void record_set_region(Record *record, const Region *region);
void record_drop_region(Record *record);
