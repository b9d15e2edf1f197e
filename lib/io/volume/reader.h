// What the readers of volume formats share. A reader sets the size, the grid and the type of the
// voxels, and then adds them all, with x running fastest.
#pragma once

#include "base/unit.h"
#include "io/format.h"
#include "io/volume/label_names.h"
#include "volume/grid.h"

// Which matrix of a NIfTI file places it. By default the sform, and failing that the qform.
typedef enum { MATRIX_DEFAULT, MATRIX_SFORM, MATRIX_QFORM } NiftiMatrix;

// Zero-initialize for the defaults.
typedef struct {
    NiftiMatrix matrix;
    double spacing[3]; // in place of the file's voxel sizes, unless 0
    Unit unit;         // for axes that differ in theirs; NULL for the largest of them
    bool thresholded;  // voxels of at least `threshold` are label 1, and the others background
    double threshold;
} VolumeOptions;

// Only an image with more different values than this is suspected of holding intensities.
enum { FEW_VALUES = 32 };

typedef struct {
    Labels labels;
    LabelNames names;   // those in the file
    bool of_freesurfer; // so its labels have FreeSurfer's names
    Grid grid;
    Unit unit;
    bool oriented;                // the file says which way its axes point, so handedness is known
    bool in_ras;                  // and it says so in a body's terms
    bool many_values;             // more than FEW_VALUES
    const char *remark, *warning; // constant texts, or NULL; a remark is a note to show
    char conflict[320];           // how the header contradicts itself, or empty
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
// For flat images that are stacked along that axis, such as "time". Always false.
bool reader_refuse_flat(const char *axis, Error *err);

// From the unit of each axis, of which an empty one is like the others. A length along an axis,
// times its factor, is in the volume's unit.
bool reader_set_units(VolumeReader *reader, const Word stated[3], Vec3 *factors, Error *err);
// Each axis of grid is multiplied by its voxel size, unless the user has given others.
bool reader_set_grid(VolumeReader *reader, Grid grid, Vec3 voxel_sizes, Error *err);
// For a file that gives no voxel size. It warns, unless the user has given one.
bool reader_assume_cubes(VolumeReader *reader, Error *err);

Vec3 voxel_sizes_of(Mat3 axes);
// But for sign and rounding. An axis of `other` that is 0 or NaN has no say.
bool voxel_sizes_agree(Vec3 used, Vec3 other);
// Warns if two parts of a header disagree, unless the user has given the size.
void reader_compare_sizes(VolumeReader *reader, const char *source, Vec3 used,
                          const char *other_source, Vec3 other, const char *remedy);

bool reader_add_value(VolumeReader *reader, double stored, size_t count, Error *err);
bool reader_add_binary(VolumeReader *reader, const void *bytes, size_t count, Error *err);
// All the voxels, after `skip` bytes. Reads on to the end, where gzip keeps its checksum.
bool reader_add_input(VolumeReader *reader, Input *input, size_t skip, Error *err);
// Copies a header of that size, or says that the file is cut off.
bool reader_peek_header(void *header, size_t size, Input *input, Error *err);
