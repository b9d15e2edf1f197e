// Digital topology. A shape's voxels are connected across faces, and those around it across faces
// and edges; net.h draws its surface by the same rule.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A block of 3 x 3 x 3 voxels: bit x + 3 y + 9 z is set where the shape is.
typedef uint32_t Block;

enum {
    BLOCK_VOXELS = 27,
    BLOCK_CENTRE = 1 << 13,
    // The neighbours of the centre across a face; a face or an edge; a face, an edge or a corner.
    BLOCK_6 = 0x0415410,
    BLOCK_18 = 0x2ebdeba,
    BLOCK_26 = 0x7ffdfff,
};

// Whether adding or removing the centre leaves the shape's topology as it is: Bertrand's test for
// (6+, 18) connectivity, in "Simple points, topological numbers and geodesic neighborhoods" (1994).
bool block_centre_is_simple(Block block);
