// Label volumes: NIfTI-1 and -2, Analyze, MGH, NRRD and TIFF stacks.
#pragma once

#include "base/input.h"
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

// Whether the input is a volume, or path (NULL for a pipe) the voxels of a .hdr/.img pair.
bool is_volume(Input *input, const char *path);

// Holds only the runs of labelled voxels, never the whole array. Refuses what is not a
// three-dimensional image of labels. path serves to find data that is kept in another file.
bool volume_read(Volume *volume, Input *input, const char *path, const VolumeOptions *options,
                 Pool *pool, Error *err);
