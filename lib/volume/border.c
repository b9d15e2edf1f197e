#include "volume/border.h"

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
