// The voxels that lie on the faces of an image.
#pragma once

#include "volume/region.h"

// Zero-initialize to start.
typedef struct {
    size_t voxels;
    unsigned faces; // a bit for each that is reached
} Border;

enum { ALL_FACES = 63 };

// size is that of the image.
void border_add(Border *border, Run run, const int size[3]);
Border border_of_region(const Region *region, const int size[3]);
// How many voxels the faces have in all.
size_t border_capacity(const int size[3]);

// Whether the image is the box round a whole shape: the region, which is one piece, reaches all six
// faces, and has tapered off at each.
bool border_is_tight_crop(bool *tight, const Region *region, const int size[3], Error *err);
