#include "stage/border.h"

#include "stream/fields.h"
#include "stream/voxels.h"
#include "volume/border.h"

#define SIZE_KEY "voxel_counts"

void record_set_image_size(Record *record, const int size[3]) {
    record_set_numbers(record, SIZE_KEY, (double[]){size[0], size[1], size[2]}, 3);
}

bool record_get_image_size(const Record *record, int size[3]) {
    double numbers[3];
    if (!record_get_numbers(record, SIZE_KEY, numbers, 3))
        return false;
    for (int k = 0; k < 3; k++)
        size[k] = (int)fmin(fmax(numbers[k], 1), MAX_AXIS_VOXELS);
    return true;
}

// Only the largest piece becomes the shape, so a speck on the border cuts nothing off.
static bool count_on_border(size_t *voxels, bool *whole, const Record *record, const int size[3],
                            Error *err) {
    SCOPED_POOL(scratch);
    Region region, *pieces;
    Grid grid;
    int count;
    if (!record_get_region(record, &region, &grid, err))
        return false;
    *voxels = border_of_region(&region, size).voxels;
    *whole = *voxels == 0;
    if (*whole)
        return true;
    if (!record_get_pieces(record, &pieces, &count, scratch, err))
        return false;
    *voxels = border_of_region(&pieces[0], size).voxels;
    *whole = *voxels == 0;
    return *whole || border_is_tight_crop(whole, &pieces[0], size, err);
}

bool record_touches_border(bool *touches, const Record *record, Error *err) {
    int size[3];
    size_t voxels = 0;
    bool whole;
    if (record_get_image_size(record, size) && !count_on_border(&voxels, &whole, record, size, err))
        return false;
    *touches = voxels > 0;
    return true;
}

bool record_measure_border(Record *record, Error *err) {
    int size[3];
    size_t voxels;
    bool whole;
    if (!record_get_image_size(record, size))
        return true;
    record_unset(record, SIZE_KEY);
    if (!count_on_border(&voxels, &whole, record, size, err))
        return false;
    record_set_diag(record, "border", (double)voxels);
    if (!whole)
        record_warn(record,
                    "it has %zu voxel%s on the border of the image, so part of it may be out of "
                    "view; the surface is closed there",
                    voxels, plural(voxels));
    return true;
}
