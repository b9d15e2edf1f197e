#include "io/volume/chunks.h"

#include <sys/param.h>

enum {
    MAX_CHUNK_BYTES = 1 << 30,
    MAX_CHUNKS = 1 << 22,
    MAX_SLAB_CHUNKS = 1 << 16, // HDF5 takes some kilobytes for each that it reads at once
    USUAL_SLAB_BYTES = 1 << 18,
};

bool reader_check_chunks(const VolumeReader *reader, const size_t *chunk, Error *err) {
    const Axes *axes = &reader->axes;
    double bytes = (double)scalar_size(reader->type), counts[3];
    for (int k = 0; k < axes->count; k++)
        bytes *= (double)chunk[k];
    if (bytes == 0 || bytes > MAX_CHUNK_BYTES)
        return FAIL(err,
                    "its chunks are empty or over the limit of %d GiB: save it in other chunks",
                    MAX_CHUNK_BYTES >> 30);
    for (int k = 0; k < 3; k++)
        counts[k] = ceil((double)axes->lengths[axes->space[k]] / (double)chunk[axes->space[k]]);
    if (counts[0] * counts[1] > MAX_SLAB_CHUNKS || counts[0] * counts[1] * counts[2] > MAX_CHUNKS)
        return FAIL(err,
                    "%.0f x %.0f x %.0f chunks are over the limit of %d for a slice and %d for "
                    "a frame: save it in larger ones",
                    counts[0], counts[1], counts[2], MAX_SLAB_CHUNKS, MAX_CHUNKS);
    return true;
}

bool reader_add_slabs(VolumeReader *reader, size_t thickness, SlabReader read, Error *err) {
    SCOPED_POOL(scratch);
    const Axes *axes = &reader->axes;
    int across = axes->space[2];
    size_t slices = axes->lengths[across], slice = reader->total / slices;
    size_t slice_bytes = slice * scalar_size(reader->type);
    thickness = MIN(slices, thickness > 0 ? thickness : 1 + USUAL_SLAB_BYTES / slice_bytes);
    char *voxels = pool_raw(scratch, thickness, slice_bytes);
    if (!voxels)
        return out_of_memory(err);
    pool_advise_filling(voxels, thickness * slice_bytes);
    Slab slab;
    for (int k = 0; k < axes->count; k++) {
        slab.start[k] = axes->at[k];
        slab.lengths[k] = strchr("xyz", axes->letters[k]) ? axes->lengths[k] : 1;
    }
    for (size_t first = 0; first < slices; first += thickness) {
        slab.start[across] = first;
        slab.lengths[across] = MIN(thickness, slices - first);
        if (!read(reader, &slab, voxels, err) ||
            !reader_add_binary(reader, voxels, slab.lengths[across] * slice, err))
            return false;
    }
    return true;
}
