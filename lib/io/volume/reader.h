// What the readers of volume formats share. A reader sets the size, the grid and the type of the
// voxels, and then adds them all, with x running fastest.
#pragma once

#include "io/format.h"
#include "volume/grid.h"
#include "volume/labels.h"

// Which matrix of a NIfTI file places it. By default the sform, and failing that the qform.
typedef enum { MATRIX_DEFAULT, MATRIX_SFORM, MATRIX_QFORM } NiftiMatrix;

// Zero-initialize for the defaults.
typedef struct {
    NiftiMatrix matrix;
    double spacing[3]; // in place of the file's voxel sizes, unless 0
    bool thresholded;  // voxels of at least `threshold` are label 1, and the others background
    double threshold;
} VolumeOptions;

// Only an image with more different values than this is suspected of holding intensities.
enum { FEW_VALUES = 32 };

typedef struct {
    Labels labels;
    Grid grid;
    bool oriented;              // the file says which way its axes point, so handedness is known
    bool many_values;           // more than FEW_VALUES
    const char *note, *warning; // constant texts, or NULL
} Volume;

struct VolumeReader {
    Volume *volume;
    const char *path;
    const VolumeOptions *options;
    ScalarType type;
    Endian endian;
    double slope, intercept; // from what is stored to what is meant
    size_t total, added;     // voxels
    // Private.
    Buffer *runs; // of LabelRun
    size_t labelled;
    long long values[FEW_VALUES + 1]; // the first different ones
    int value_count;
};

// Axes beyond the third must have length 1.
bool reader_set_size(VolumeReader *reader, const double *sizes, int axis_count, Error *err);
// Each axis of grid is multiplied by its voxel size, unless the user has given others.
bool reader_set_grid(VolumeReader *reader, Grid grid, Vec3 voxel_sizes, Error *err);
// For a file that gives no voxel size. It warns, unless the user has given one.
bool reader_assume_cubes(VolumeReader *reader, Error *err);

bool reader_add_value(VolumeReader *reader, double stored, size_t count, Error *err);
bool reader_add_binary(VolumeReader *reader, const void *bytes, size_t count, Error *err);
// All the voxels, after `skip` bytes. Reads on to the end, where gzip keeps its checksum.
bool reader_add_input(VolumeReader *reader, Input *input, size_t skip, Error *err);
// Copies a header of that size, or says that the file is cut off.
bool reader_peek_header(void *header, size_t size, Input *input, Error *err);
