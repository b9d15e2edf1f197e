#include "io/volume/volume.h"

#include "io/volume/volume_format.h"
#include "io/volume/volume_reader.h"

static VolumeFormat format_of(Input *input, const char *path) {
    return nifti_is_image_path(path) ? VOLUME_NIFTI : volume_recognize(input);
}

bool is_volume(Input *input, const char *path) {
    return format_of(input, path) != VOLUME_NONE;
}

static bool read_format(VolumeReader *reader, Input *input, Error *err) {
    switch (format_of(input, reader->path)) {
    case VOLUME_NIFTI:
        return nifti_read(reader, input, err);
    case VOLUME_MGH:
        return mgh_read(reader, input, err);
    case VOLUME_NRRD:
        return nrrd_read(reader, input, err);
    case VOLUME_TIFF:
        return tiff_read(reader, input, err);
    default:
        return input_ok(input, err) && FAIL(err, "this is no NIfTI, MGH, NRRD or TIFF volume");
    }
}

bool volume_read(Volume *volume, Input *input, const char *path, const VolumeOptions *options,
                 Pool *pool, Error *err) {
    SCOPED_BUFFER(runs);
    *volume = (Volume){0};
    VolumeReader reader = {volume, path, options, .slope = 1, .runs = runs};
    if (!read_format(&reader, input, err))
        return false;
    if (runs->size == 0)
        return FAIL(err, options->thresholded ? "no voxel reaches --threshold"
                                              : "the volume has no labels: every voxel is 0");
    volume->many_values = reader.value_count > FEW_VALUES;
    volume->labels.count = runs->size / sizeof(LabelRun);
    volume->labels.runs = buffer_release(runs, pool);
    return true;
}
