// The labels of a volume as records, which hold voxels until stage_mesh has made their surfaces.
#pragma once

#include "io/volume/reader.h"

typedef struct {
    const char *labels; // numbers and names, or NULL for all
    LabelNames names;   // the user's
    bool each, pieces;  // a shape for each label; the shapes will be split into their pieces
    VolumeOptions volume;
} LabelRequest;

// Holds only the runs of labelled voxels, never the whole array. Refuses what is not a
// three-dimensional image of labels. path serves to find data that is kept in another file.
bool volume_read(Volume *volume, const Format *format, Input *input, const char *path,
                 const VolumeOptions *options, Pool *pool, Error *err);

// Adds a record for the union of the chosen labels, or for each.
bool decode_volume(const Format *format, Input *input, const Origin *origin,
                   const LabelRequest *request, RecordList *records, Error *err);
