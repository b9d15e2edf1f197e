#include "stream/voxels.h"

#define GRID_KEY "voxel_grid"
#define REGION_ARRAY "voxel_runs"
enum { GRID_NUMBERS = 12 };

bool record_get_grid(const Record *record, Grid *grid) {
    double n[GRID_NUMBERS];
    if (!record_get_numbers(record, GRID_KEY, n, GRID_NUMBERS))
        return false;
    *grid = (Grid){{{{n[0], n[3], n[6]}, {n[1], n[4], n[7]}, {n[2], n[5], n[8]}}},
                   {n[9], n[10], n[11]}};
    return true;
}

void record_set_grid(Record *record, const Grid *grid) {
    double numbers[GRID_NUMBERS];
    for (int k = 0; k < 4; k++)
        for (int axis = 0; axis < 3; axis++)
            numbers[3 * k + axis] = k < 3 ? grid->axes.at[axis][k] : vec3_at(grid->origin, axis);
    record_set_numbers(record, GRID_KEY, numbers, GRID_NUMBERS);
}

bool record_has_region(const Record *record) {
    return record_array(record, REGION_ARRAY) != NULL;
}

bool record_get_region(const Record *record, Region *region, Grid *grid, Error *err) {
    const Array *runs = record_checked_array(record, REGION_ARRAY, DOMAIN_RECORD, TYPE_I32, 4, err);
    if (!runs)
        return false;
    *region = (Region){runs->data, runs->rows};
    return (region_is_valid(region) && record_get_grid(record, grid) && grid_is_valid(grid)) ||
           FAIL(err, "the record's " REGION_ARRAY " or " GRID_KEY " is not valid");
}

void record_set_region(Record *record, const Region *region) {
    record_put_array(
        record, (Array){REGION_ARRAY, DOMAIN_RECORD, TYPE_I32, region->count, 4, region->runs});
}

void record_drop_region(Record *record) {
    record_drop_array(record, REGION_ARRAY);
}

bool record_get_pieces(const Record *record, Region **pieces, int *count, Pool *pool, Error *err) {
    Region region;
    Grid grid;
    return record_get_region(record, &region, &grid, err) &&
           region_split(pieces, count, &region, pool, err);
}
