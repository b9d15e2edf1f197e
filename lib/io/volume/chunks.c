#include "io/volume/chunks.h"

#include <sys/param.h>

enum { MAX_CHUNK_BYTES = 1 << 30, MAX_CHUNKS = 1 << 22, LEAST_SLAB_BYTES = 1 << 18 };

bool reader_check_chunks(const VolumeReader *reader, const size_t *chunk, Error *err) {
    const Axes *axes = &reader->axes;
    double bytes = (double)scalar_size(reader->type), count = 1;
    for (int k = 0; k < axes->count; k++)
        bytes *= (double)chunk[k];
    if (bytes == 0 || bytes > MAX_CHUNK_BYTES)
        return FAIL(err,
                    "its chunks are empty or over the limit of %d GiB: save it in other chunks",
                    MAX_CHUNK_BYTES >> 30);
    for (int k = 0; k < 3; k++)
        count *= ceil((double)axes->lengths[axes->space[k]] / (double)chunk[axes->space[k]]);
    return count <= MAX_CHUNKS ||
           FAIL(err, "a frame has %.0f chunks, over the limit of %d: save it in larger ones", count,
                MAX_CHUNKS);
}

bool reader_add_slabs(VolumeReader *reader, size_t thickness, SlabReader read, Error *err) {
    SCOPED_POOL(scratch);
    const Axes *axes = &reader->axes;
    int across = axes->space[2];
    size_t slices = axes->lengths[across], slice = reader->total / slices;
    size_t slice_bytes = slice * scalar_size(reader->type);
    thickness = MIN(thickness, slices);
    thickness = MIN(slices, thickness * (1 + LEAST_SLAB_BYTES / (thickness * slice_bytes)));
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
