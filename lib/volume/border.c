#include "volume/border.h"

#include <math.h>

// As shares of the widest section: what a face may hold beyond the tip of an ellipsoid, and at
// most.
#define BLUNTER 0.15
#define LARGEST_TIP 0.7

// Bit 0 for the first face of an axis, and bit 1 for the last.
static unsigned ends_reached(int first, int length, int size) {
    return (first == 0 ? 1U : 0) | (first + length == size ? 2U : 0);
}

void border_add(Border *border, Run run, const int size[3]) {
    unsigned x = ends_reached(run.x, run.length, size[0]);
    unsigned y = ends_reached(run.y, 1, size[1]);
    unsigned z = ends_reached(run.z, 1, size[2]);
    border->faces |= x | y << 2 | z << 4;
    if (y || z)
        border->voxels += (size_t)run.length;
    else if (x)
        border->voxels += x == 3 && run.length > 1 ? 2 : 1;
}

Border border_of_region(const Region *region, const int size[3]) {
    Border border = {0};
    for (int i = 0; i < region->count; i++)
        border_add(&border, region->runs[i], size);
    return border;
}

size_t border_capacity(const int size[3]) {
    size_t all = 1, inner = 1;
    for (int k = 0; k < 3; k++) {
        all *= (size_t)size[k];
        inner *= size[k] > 2 ? (size_t)size[k] - 2 : 0;
    }
    return all - inner;
}

// The fewer the slices, the more of a whole shape lies in the last one.
static bool tapers_off(const double *sections, int slices) {
    double widest = 0, inset = (slices - 1.0) / (slices + 1.0);
    for (int i = 0; i < slices; i++)
        widest = fmax(widest, sections[i]);
    double ellipsoid_tip = 1 - inset * inset;
    double tip = fmax(sections[0], sections[slices - 1]);
    return tip <= fmin(ellipsoid_tip + BLUNTER, LARGEST_TIP) * widest;
}

bool border_is_tight_crop(bool *tight, const Region *region, const int size[3], Error *err) {
    SCOPED_POOL(scratch);
    Bounds bounds = region_bounds(region);
    double *sections[3];
    *tight = false;
    for (int k = 0; k < 3; k++)
        if (bounds.low[k] != 0 || bounds.high[k] != size[k] - 1)
            return true;
    for (int k = 0; k < 3; k++) {
        sections[k] = POOL_NEW(scratch, double, size[k] + 1);
        if (!sections[k])
            return out_of_memory(err);
    }
    for (const Run *run = region->runs; run < region->runs + region->count; run++) {
        sections[0][run->x]++; // differences, until they are summed below
        sections[0][run->x + run->length]--;
        sections[1][run->y] += run->length;
        sections[2][run->z] += run->length;
    }
    for (int x = 1; x < size[0]; x++)
        sections[0][x] += sections[0][x - 1];
    *tight = true;
    for (int k = 0; k < 3; k++)
        *tight &= tapers_off(sections[k], size[k]);
    return true;
}
