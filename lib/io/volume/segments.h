// The segments of 3D Slicer's .seg.nrrd. Those that overlap lie in different layers, where they may
// have the same value.
#pragma once

#include "io/volume/nrrd_header.h"
#include "io/volume/reader.h"

// Gives each segment a label and that label its name. The label is its value, unless it is
// `layered` and an earlier segment has that; then it is the next after the greatest.
bool segments_read(VolumeReader *reader, const NrrdHeader *header, bool layered, Error *err);
// 0 if no segment has that value in that layer.
long long segments_label(const VolumeReader *reader, long long layer, long long value);
