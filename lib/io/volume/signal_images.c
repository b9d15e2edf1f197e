#include "io/volume/signal_images.h"

#include "io/signal_file.h"
#include "stage/border.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/posed.h"
#include "stream/signals.h"
#include "stream/voxels.h"

#include <stdlib.h>

static void close_image(OpenImage *image) {
    volume_file_close(&image->file);
    input_close(&image->input);
    buffer_clear(&image->voxels);
    pool_clear(&image->pool);
    image->text = NULL;
}

void signal_images_clear(SignalImages *images) {
    for (int i = 0; i < MAX_SIGNAL_IMAGES; i++)
        close_image(&images->open[i]);
}

// --dataset is for the labels, so it is no remedy here.
static void advise_dataset(Error *err) {
    error_set(err, ERROR_OTHER, "%s; a dataset is chosen as in FILE:/NAME", err->message);
}

static bool open_image(OpenImage *image, const char *text, const VolumeOptions *labels,
                       Error *err) {
    close_image(image);
    size_t length = signal_path_length(text);
    char *path = pool_text(&image->pool, text, length);
    char *choice = pool_printf(&image->pool, "%s", text + length);
    if (!path || !choice || !(image->text = pool_printf(&image->pool, "%s", text)))
        return out_of_memory(err);
    char *channel = strrchr(choice, ':');
    bool has_channel = channel && channel[1] != '/';
    image->options = (VolumeOptions){
        .matrix = labels->matrix,
        .intensities = true,
        .frame = {labels->frame.given, .all = labels->frame.given},
        .channel = {true, .index = has_channel ? strtoul(channel + 1, NULL, 10) : 0}};
    if (has_channel)
        *channel = '\0';
    image->options.dataset = *choice ? choice + 1 : NULL;
    if (!(image->input = input_open(path, err))) {
        if (strchr(path, ':') && !is_out_of_memory(err))
            advise_dataset(err);
        return false;
    }
    const Format *format = format_recognize_volume(image->input, path);
    if (!format)
        return FAIL(err, "this is no image; values for the vertices need a mesh, not a volume");
    if (!volume_file_open(&image->file, format, image->input, path, &image->options, err)) {
        if (err->kind == ERROR_SEVERAL_DATASETS)
            advise_dataset(err);
        return false;
    }
    size_t channels = axes_length(&image->file.reader.axes, 'c');
    return has_channel || channels == 1 ||
           FAIL(err, "the image has %zu channels: choose one by adding :0 to :%zu to its name",
                channels, channels - 1);
}

// An image of one frame serves for all. Files are read forward, so an earlier frame opens anew.
static bool load_frame(OpenImage *image, const char *text, size_t frame,
                       const VolumeOptions *labels, Error *err) {
    VolumeFile *file = &image->file;
    if ((!image->text || strcmp(image->text, text) != 0 || frame + 1 < file->frame) &&
        !open_image(image, text, labels, err))
        return false;
    if (file->end == 1)
        frame = 0;
    if (frame >= file->end)
        return FAIL(err, "there is no frame %zu: the image has %zu", frame, file->end);
    if (frame + 1 == file->frame)
        return true;
    file->frame = frame;
    return volume_file_read_intensities(file, &image->voxels, err);
}

Placement record_placement(const Record *record, const SignalImages *images) {
    Placement placement = {.unit = record_unit(record)};
    if (record_get_image_size(record, placement.size))
        record_get_grid(record, &placement.grid);
    placement.placed =
        images->labels->spacing[0] == 0 && (placement.unit || !record_handedness_unknown(record));
    return placement;
}

// A segmentation often loses the header of the image that it was drawn on.
static bool shares_voxels(const Volume *volume, const Placement *placement) {
    return memcmp(volume->labels.size, placement->size, sizeof placement->size) == 0 &&
           !(placement->placed && (volume->unit || volume->oriented));
}

static Grid grid_beside(Record *record, const Volume *volume, const Placement *placement) {
    Grid grid = placement->grid;
    double factor = record_get(record, "reflected") ? -1 : 1, turn = 1;
    if (!shares_voxels(volume, placement)) {
        grid = volume->grid;
        factor *=
            unit_factor(volume->unit, placement->unit ? placement->unit : record_unit(record));
        turn = volume->in_ras && record_body_space(record) == SPACE_LPS ? -1 : 1;
        if (volume->warning || *volume->conflict)
            record_warn(record, "the image of a signal leaves its voxel size or its place in "
                                "doubt, so it may have been sampled elsewhere; mend its header");
    }
    Mat3 change = {{{factor * turn, 0, 0}, {0, factor * turn, 0}, {0, 0, factor}}};
    return (Grid){mat3_multiply(change, grid.axes), mat3_apply(change, grid.origin)};
}

static bool sample(Record *record, Field noted, OpenImage *open, const Placement *placement,
                   const SignalImages *images, Error *err) {
    Mesh mesh;
    double frame;
    if (!images->labels->frame.given || !record_get_numbers(record, "frame", &frame, 1))
        frame = (double)images->labels->frame.index;
    if (!load_frame(open, noted.value, (size_t)fmin(fabs(frame), 1e9), images->labels, err)) {
        close_image(open);
        return false;
    }
    if (!record_get_mesh(record, &mesh, err))
        return false;
    const Volume *volume = &open->file.header;
    const int *size = volume->labels.size;
    Image image = {{size[0], size[1], size[2]},
                   (const float *)open->voxels.data,
                   grid_beside(record, volume, placement)};
    double *values = POOL_RAW(&record->pool, double, mesh.vertex_count);
    record_set_vertex_signal(record, field_suffix(&noted, IMAGE_PREFIX), values, mesh.vertex_count);
    return record_ok(record, err) && image_sample(&image, &mesh, images->depth, values, err);
}

bool record_sample_images(Record *record, const Placement *placement, SignalImages *images,
                          Error *err) {
    for (int i = 0, used = 0; i < record->field_count; i++) {
        Field noted = record->fields[i];
        const char *name = field_suffix(&noted, IMAGE_PREFIX);
        if (!name || noted.inherited) // a stream may not name a file to open
            continue;
        if (used == MAX_SIGNAL_IMAGES)
            return FAIL(err, "at most %d signals can come from images", MAX_SIGNAL_IMAGES);
        record_unset(record, noted.key);
        i--;
        pthread_mutex_lock(&images->lock);
        bool sampled = sample(record, noted, &images->open[used++], placement, images, err);
        pthread_mutex_unlock(&images->lock);
        if (!sampled)
            return FAIL_AGAIN(err, "the signal %s=%s: %s", name, noted.value, err->message);
    }
    return true;
}
