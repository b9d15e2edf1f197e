#include "io/volume/volume_file.h"

#include "io/volume/segments.h"

// The registry's weak readers, which this links into every command that reads volumes.
__attribute__((used)) static bool (*const HEAVY_READERS[])(VolumeReader *, Input *, Error *) = {
    tiff_open, tiff_folder_open, hdf5_open, zarr_open};

static void order_grid_as_stored(Grid *grid, const Axes *axes) {
    Vec3 steps[3];
    for (int k = 0; k < 3; k++)
        steps[k] = mat3_column(grid->axes, axes->letters[axes->space[k]] - 'x');
    grid->axes = mat3_from_columns(steps[0], steps[1], steps[2]);
}

bool volume_file_open(VolumeFile *file, const Format *format, Input *input, const char *path,
                      const VolumeOptions *options, Error *err) {
    *file = (VolumeFile){.reader = {&file->header, path, options, &file->pool, .slope = 1}};
    if (!format->open_volume(&file->reader, input, err))
        return false;
    order_grid_as_stored(&file->header.grid, &file->reader.axes);
    file->frame = options->frame.index;
    file->end = options->frame.all ? axes_length(&file->reader.axes, 't') : file->frame + 1;
    return true;
}

void volume_file_close(VolumeFile *file) {
    if (file->reader.close)
        file->reader.close(file->reader.state);
    input_close(&file->reader.other_input);
    pool_clear(&file->pool);
    *file = (VolumeFile){0};
}

static bool read_at(VolumeReader *reader, char letter, size_t index, Buffer *runs, Error *err) {
    int axis = axes_find(&reader->axes, letter);
    if (axis >= 0)
        reader->axes.at[axis] = index;
    reader->runs = runs;
    reader->added = 0;
    reader->tally = (Tally){0};
    return reader->read_voxels(reader, err);
}

static bool read_layers(VolumeReader *reader, Buffer *runs, Error *err) {
    for (size_t layer = 0; layer < axes_length(&reader->axes, 'l'); layer++) {
        SCOPED_BUFFER(own);
        if (!read_at(reader, 'l', layer, own, err))
            return false;
        for (size_t i = 0; i < own->size / sizeof(LabelRun); i++) {
            LabelRun run = ((LabelRun *)own->data)[i];
            if (!reader->options->thresholded)
                run.label = segments_label(reader, (long long)layer, run.label);
            if (run.label != 0)
                buffer_add(runs, &run, sizeof run);
        }
    }
    return buffer_ok(runs, err);
}

bool volume_file_read(VolumeFile *file, Volume *volume, Pool *pool, Error *err) {
    SCOPED_BUFFER(runs);
    VolumeReader *reader = &file->reader;
    size_t frame = file->frame++;
    bool layered = axes_find(&reader->axes, 'l') >= 0;
    if (!(layered ? read_layers(reader, runs, err) : read_at(reader, 't', frame, runs, err)))
        return false;
    *volume = file->header;
    if (reader->axes.at[3] < reader->frame_name_count)
        volume->names = reader->frame_names[reader->axes.at[3]];
    volume->many_values = reader->tally.value_count > FEW_VALUES;
    volume->labels.count = runs->size / sizeof(LabelRun);
    volume->labels.runs = runs->size > 0 ? buffer_release(runs, pool) : NULL;
    if (layered && volume->labels.count > 0)
        labels_sort_by_place(&volume->labels);
    return true;
}

bool volume_file_read_intensities(VolumeFile *file, Buffer *voxels, Error *err) {
    buffer_truncate(voxels, 0);
    return read_at(&file->reader, 't', file->frame++, voxels, err);
}
