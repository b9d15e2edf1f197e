// Voxels are the vertices of a complex, whose edges, squares and cubes are those with all their
// corners. A cube of 2 x 2 x 2 voxels is a byte, with bit 4 x + 2 y + z for each.
#include "volume/euler.h"

enum { CUBES = 256 };

static bool holds(unsigned cube, unsigned corners) {
    return (cube & corners) == corners;
}

// Nothing outside passes between two opposite corners, so the ring of the other six is a face too.
static bool is_hexagon(unsigned cube) {
    return cube == 0x7e || cube == 0xbd || cube == 0xdb || cube == 0xe7;
}

// Each cube counts the cells at its first corner.
static int share_of(unsigned cube) {
    int edges = holds(cube, 0x03) + holds(cube, 0x05) + holds(cube, 0x11);
    int faces = holds(cube, 0x0f) + holds(cube, 0x33) + holds(cube, 0x55) + is_hexagon(cube);
    return holds(cube, 0x01) - edges + faces - holds(cube, 0xff);
}

int mask_euler_number(const Mask *mask, unsigned flag) {
    int shares[CUBES], sum = 0, row = mask->stride[1], slice = mask->stride[2];
    for (unsigned cube = 0; cube < CUBES; cube++)
        shares[cube] = share_of(cube);
    unsigned cube = 0;
    for (int at = 0; at < mask->count - row - slice; at++) {
        const uint8_t *v = mask->voxels + at;
        cube = cube >> 4 | !!(v[0] & flag) << 4 | !!(v[slice] & flag) << 5 |
               !!(v[row] & flag) << 6 | !!(v[row + slice] & flag) << 7;
        sum += shares[cube];
    }
    return sum;
}
