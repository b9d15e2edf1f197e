// An array of Zarr 2: its .zarray, and a file for each chunk.
#pragma once

#include "io/volume/reader.h"

#include <jansson.h>

// A place in a store. No file outside the store's folder is read.
typedef struct {
    const char *store; // its path, ending in '/'
    const char *path;  // from there: empty, or ending in '/'
} ZarrNode;

bool zarr_has(ZarrNode node, const char *name);
// Parses one of the node's files. *json, which the caller releases, is NULL if there is no such
// file.
bool zarr_read_json(json_t **json, ZarrNode node, const char *name, Error *err);

// Sets the reader's type, axes and read_voxels. The letters are those of the axes, fastest first,
// or empty. The node's texts must be in the reader's pool.
bool zarr_array_open(VolumeReader *reader, ZarrNode node, const char *letters, Error *err);
// The string under that key; empty if there is none.
Word zarr_text(const json_t *object, const char *key);
