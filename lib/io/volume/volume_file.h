// A file of label volumes, read one frame at a time.
#pragma once

#include "io/volume/reader.h"

// It points into itself, so it cannot be copied.
typedef struct {
    Volume header; // all of a frame but its voxels
    VolumeReader reader;
    size_t frame, end; // the next to be read, and the one after the last that was chosen
    Pool pool;
} VolumeFile;

// Reads the header, and refuses what is not an image in three dimensions of space. path serves to
// find data that is kept in other files. All three must last until the file is closed, which it
// must be after a failure too.
bool volume_file_open(VolumeFile *file, const Format *format, Input *input, const char *path,
                      const VolumeOptions *options, Error *err);
void volume_file_close(VolumeFile *file);

// The next frame, as the runs of its labelled voxels, of which there may be none. Refuses values
// that are no labels. Nothing can be read after a failure.
bool volume_file_read(VolumeFile *file, Volume *volume, Pool *pool, Error *err);
// If the options ask for intensities: the next frame, as a float for each voxel.
bool volume_file_read_intensities(VolumeFile *file, Buffer *voxels, Error *err);
