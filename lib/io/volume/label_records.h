// The labels of a volume as records, which hold voxels until stage_mesh has made their surfaces.
#pragma once

#include "io/volume/volume_file.h"

typedef struct {
    const char *labels; // numbers and names, or NULL for all
    LabelNames names;   // the user's
    bool each, pieces;  // a shape for each label; the shapes will be split into their pieces
    VolumeOptions volume;
} LabelRequest;

// Opens the file, and leaves its frames to origin->remainder. Each gives a record for the union of
// the chosen labels, or for each. The request and the origin's texts must outlast them.
bool decode_volume(const Format *format, Input *input, const Origin *origin,
                   const LabelRequest *request, Error *err);
