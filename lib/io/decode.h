// Other programs' files, recognized by their content, as records.
#pragma once

#include "io/format.h"

// Adds the named shapes of one input that is not a stream. On failure the caller drops what was
// added and makes one error record.
typedef bool (*Decoder)(Input *input, const Origin *origin, const void *context,
                        RecordList *records, Error *err);

typedef struct {
    bool as_stored; // leave a mesh untidied, so that its vertices keep their numbers
    bool repairing; // take points that are not finite, whose faces tidying then drops
} DecodeOptions;

// The Decoder for meshes, which it tidies, and for coefficients. It takes DecodeOptions or NULL.
bool decode_file(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err);

// A mesh file, checked but with its polygons whole. Set file->path first.
bool decode_mesh_file(Input *input, MeshFile *file, Error *err);
