// The labels of a volume as records, which hold voxels until stage_mesh has made their surfaces.
#pragma once

#include "io/decode.h"
#include "io/volume/volume.h"

typedef struct {
    LabelChoice labels;
    bool each, pieces; // a shape for each label; the shapes will be split into their pieces
    VolumeOptions volume;
} LabelRequest;

// Adds a record for the union of the chosen labels, or for each.
bool decode_volume(Input *input, const Origin *origin, const LabelRequest *request,
                   RecordList *records, Error *err);
