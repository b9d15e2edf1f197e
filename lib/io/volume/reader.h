// What the readers of volume formats share. A reader opens a file by setting the type of the
// voxels, the axes, the grid and `read_voxels`, which is then called for each frame that is wanted.
#pragma once

#include "base/unit.h"
#include "io/format.h"
#include "io/volume/label_names.h"
#include "volume/grid.h"

// Which matrix of a NIfTI file places it. By default the sform, and failing that the qform.
typedef enum { MATRIX_DEFAULT, MATRIX_SFORM, MATRIX_QFORM } NiftiMatrix;

// Which of a file's frames or channels to read.
typedef struct {
    bool given, all;
    size_t index;
} AxisChoice;

// Zero-initialize for the defaults.
typedef struct {
    NiftiMatrix matrix;
    double spacing[3]; // in place of the file's voxel sizes, unless 0
    Unit unit;         // for axes that differ in theirs; NULL for the largest of them
    bool thresholded;  // voxels of at least `threshold` are label 1, and the others background
    double threshold;
    bool intensities; // for volume_file_read_intensities
    AxisChoice frame, channel;
    const char *dataset; // inside HDF5 or Zarr, or NULL
} VolumeOptions;

enum {
    FEW_VALUES = 32, // only an image with more different values is suspected of holding intensities
    BYTE_LABELS = 256,
    MAX_AXES = 16,
};

// One frame of one channel.
typedef struct {
    Labels labels;
    LabelNames names;   // those in the file
    bool of_freesurfer; // so its labels have FreeSurfer's names
    Grid grid;
    Unit unit;
    bool oriented;                // the file says which way its axes point, so handedness is known
    bool in_ras;                  // and it says so in a body's terms
    bool many_values;             // more than FEW_VALUES
    const char *remark, *warning; // texts that outlast the frames, or NULL; a remark is shown
    char conflict[320];           // how the header contradicts itself, or empty
} Volume;

// The axes of the array in a file, of which the first runs fastest. Each has a letter: x, y, z, t
// for frames, c for channels, l for layers of segments, or ? where the file does not say.
typedef struct {
    int count;
    size_t lengths[MAX_AXES];
    char letters[MAX_AXES + 1];
    int space[3];        // which lie in space, in their order
    size_t at[MAX_AXES]; // the place to read along each of the others
} Axes;

// A part of 3D Slicer's segmentation: the voxels of one layer that have one value, or any if it is
// 0.
typedef struct {
    long long layer, value, label;
} Segment;

// What is known of the voxels that have been added so far.
typedef struct {
    size_t labelled;
    long long values[FEW_VALUES + 1]; // the first different ones
    int value_count;
    // Of scaled values: what was rounded to each small label, if anything was.
    bool rounded[BYTE_LABELS];
    double unrounded[BYTE_LABELS];
} Tally;

struct VolumeReader {
    Volume *volume;
    const char *path;
    const VolumeOptions *options;
    Pool *pool; // it lasts until the file is closed
    ScalarType type;
    Endian endian;
    double slope, intercept; // from what is stored to what is meant
    Axes axes;
    size_t total, added; // voxels of a frame

    // Adds the voxels at axes.at in their order of storage. Calls go forward through the file.
    bool (*read_voxels)(VolumeReader *reader, Error *err);
    void (*close)(void *state); // may be NULL; it is called after a failure too
    void *state;
    Input *other_input; // besides the one that was given; it is closed with the reader

    Segment *segments; // if there are layers: in order of layer and value
    size_t segment_count;
    LabelNames *frame_names; // for each place along the fourth axis, if they have their own
    size_t frame_name_count;

    // Private.
    Buffer *runs; // of LabelRun, or of a float for each voxel if they are intensities
    Tally tally;
};

// axes.c

// The letter for an axis of that name, such as "Z" or "time".
char axis_letter(Word name);
// Which axis has that letter, or -1.
int axes_find(const Axes *axes, char letter);
// 1 if there is no such axis.
size_t axes_length(const Axes *axes, char letter);
// Holds the lengths against the limits and the user's choice, so set the type first. Missing
// letters count as ?. Such axes stand for x, y and z, and then for channels and frames, fastest
// first.
bool reader_set_axes(VolumeReader *reader, const double *lengths, const char *letters, int count,
                     Error *err);
// For flat images that are stacked along that axis, such as "time". Always false.
bool reader_refuse_flat(const char *axis, Error *err);

// geometry.c. A grid's axes are given as x, y and z, however they are stored.

// From the unit of each axis, of which an empty one is like the others. A length along an axis,
// times its factor, is in the volume's unit.
bool reader_set_units(VolumeReader *reader, const Word stated[3], Vec3 *factors, Error *err);
// Each axis of grid is multiplied by its voxel size, unless the user has given others.
bool reader_set_grid(VolumeReader *reader, Grid grid, Vec3 voxel_sizes, Error *err);
// For a file that gives no voxel size. It warns, unless the user has given one.
bool reader_assume_cubes(VolumeReader *reader, Error *err);
// From the attribute `element_size_um`: z, y and x, or a number for each axis, slowest first.
bool reader_set_element_size(VolumeReader *reader, const double *microns, int count, Error *err);

Vec3 voxel_sizes_of(Mat3 axes);
// But for sign and rounding. An axis of `other` that is 0 or NaN has no say.
bool voxel_sizes_agree(Vec3 used, Vec3 other);
// Warns if two parts of a header disagree, unless the user has given the size.
void reader_compare_sizes(VolumeReader *reader, const char *source, Vec3 used,
                          const char *other_source, Vec3 other, const char *remedy);

// reader.c

bool reader_add_value(VolumeReader *reader, double stored, size_t count, Error *err);
bool reader_add_binary(VolumeReader *reader, const void *bytes, size_t count, Error *err);
// Copies a header of that size, or says that the file is cut off.
bool reader_peek_header(void *header, size_t size, Input *input, Error *err);
