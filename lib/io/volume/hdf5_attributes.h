// What the attributes of an HDF5 dataset say of its axes.
#pragma once

#include "io/volume/reader.h"

#include <hdf5.h>

// Of anything that the library has opened. An invalid one is ignored.
static inline void hdf5_release(const hid_t *id) {
    if (*id >= 0)
        H5Idec_ref(*id);
}
#define SCOPED_ID SCOPED(hdf5_release) hid_t

// Fastest first, from ilastik's `axistags`, h5py's labels of the dimensions, or a text `axes` such
// as "zyx". They are left as they are if it has none of those.
bool hdf5_axis_letters(char letters[MAX_AXES + 1], int count, hid_t dataset, Error *err);
// From `element_size_um`, or else of cubes.
bool hdf5_set_grid(VolumeReader *reader, hid_t dataset, Error *err);
