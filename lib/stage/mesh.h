// The stage that makes a surface of genus 0, from voxels or from a damaged mesh.
#pragma once

#include "base/unit.h"
#include "stream/record.h"

// What the user says of coordinates whose file leaves it open.
typedef enum { HANDEDNESS_UNKNOWN, HANDEDNESS_RIGHT, HANDEDNESS_LEFT } Handedness;

typedef struct {
    bool each, pieces;  // split a mesh into its pieces; split voxels too
    double max_dropped; // a share
    Unit unit;          // in place of the file's, unless NULL
    Handedness handedness;
    int min_voxels;   // smaller objects are left out
    bool drop_border; // and so are those on the border of their image
} MeshSettings;

// Why an object is left out.
typedef enum { OMISSION_NONE, OMISSION_SMALL, OMISSION_BORDER, OMISSION_COUNT } Omission;

// Where the settings ask for it, adds a record for every piece of one that has several. It
// marks the record, or the pieces, that they leave out.
bool stage_mesh_split(Record *record, const MeshSettings *settings, RecordList *parts, Error *err);
Omission record_omission(const Record *record);
// Takes MeshSettings, and says in the record what was changed.
bool stage_mesh(Record *record, const void *settings, Error *err);

// A larger share changed gets a warning.
#define MUCH_CHANGED 0.05

#define CHOICE_OF_REPAIR                                                                           \
    "the choice of repair decides the shape: a large handle could as well have been cut or "       \
    "filled another way"

// Their halves, in mesh_voxels.c and mesh_damaged.c. The largest piece comes first.
bool split_voxels(const Record *record, RecordList *parts, Error *err);
bool split_mesh(Record *record, RecordList *parts, Error *err);
bool mesh_voxels(Record *record, const MeshSettings *settings, Error *err);
bool mend_mesh(Record *record, const MeshSettings *settings, Error *err);
