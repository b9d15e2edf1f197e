// Whether a shape is cut off by the edge of its image.
#pragma once

#include "stream/record.h"

// The record keeps this with its voxels, and hands it to their pieces.
void record_set_image_size(Record *record, const int size[3]);
bool record_get_image_size(const Record *record, int size[3]);
// Turns that into the diagnostic `border`, with a warning unless it is 0 or the image is cropped
// to a whole shape. The record holds voxels; without that size it stays as it is.
bool record_measure_border(Record *record, Error *err);
// Whether that would count any voxel. It changes nothing.
bool record_touches_border(bool *touches, const Record *record, Error *err);
