// The steps of sh-mesh: volumes in meshing_volumes.c, damaged meshes in meshing_repairs.c.
#pragma once

#include "io/decode.h"
#include "io/volume.h"

typedef struct {
    LabelChoice labels;
    bool each, pieces;
    double max_dropped; // a share
    VolumeOptions volume;
} Meshing;

// A larger share changed gets a warning.
#define MUCH_CHANGED 0.05

// Adds a record of voxels for the chosen labels, or for each.
bool decode_volume(Input *input, const Origin *origin, const Meshing *meshing, RecordList *records,
                   Error *err);

// Each adds a record for every piece of a record that has several, largest first.
bool split_voxels(const Record *record, RecordList *parts, Error *err);
bool split_mesh(Record *record, RecordList *parts, Error *err);

// Each leaves a surface of genus 0 in the record, and says there what was changed.
bool mesh_voxels(Record *record, const Meshing *meshing, Error *err);
bool mend_mesh(Record *record, const Meshing *meshing, Error *err);
