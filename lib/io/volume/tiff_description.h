// What ImageJ, OME and tifffile say of a TIFF stack in the description of its first page.
#pragma once

#include "io/volume/reader.h"

// The tags that give a size to pixels.
typedef struct {
    double across, down; // pixels to a unit; 0 if the file does not say
    Unit unit;
} TiffResolution;

// How many pages it speaks of, or 1.
double tiff_described_pages(const char *description);
// `pixels` is the width and the height of a page, and the number of pages. The reader's type must
// be set.
bool tiff_set_axes(VolumeReader *reader, const char *description, const double pixels[3],
                   Error *err);
// Sets the grid, and what the values stand for.
bool tiff_set_meaning(VolumeReader *reader, const char *description, TiffResolution resolution,
                      Error *err);
