// What ImageJ, OME and tifffile say of a TIFF stack in the description of its first page.
#pragma once

#include "io/volume/reader.h"

// The tags that give a size to pixels.
typedef struct {
    double across, down; // pixels to a unit; 0 if the file does not say
    Unit unit;
} TiffResolution;

// Sets the size, the grid and the meaning of the values. `pixels` is the width and the height of
// a page, and the number of pages. The reader's type must be set.
bool tiff_describe(VolumeReader *reader, const char *description, const double pixels[3],
                   TiffResolution resolution, Error *err);
