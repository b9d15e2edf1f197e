// Arrays that are stored in chunks, as in HDF5 and Zarr, and so are read a slab at a time.
#pragma once

#include "io/volume/reader.h"

// A box of the array, along each of the reader's axes.
typedef struct {
    size_t start[MAX_AXES], lengths[MAX_AXES];
} Slab;

// Fills `voxels` with those of the slab, in the order of the axes.
typedef bool (*SlabReader)(VolumeReader *reader, const Slab *slab, char *voxels, Error *err);

// Holds the lengths of a chunk, along each of the reader's axes, against the limits.
bool reader_check_chunks(const VolumeReader *reader, const size_t *chunk, Error *err);
// Adds a frame in slabs of whole slices. The thickness is that of a chunk, or 0 for any.
bool reader_add_slabs(VolumeReader *reader, size_t thickness, SlabReader read, Error *err);
