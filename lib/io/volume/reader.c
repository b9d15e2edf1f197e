#include "io/volume/reader.h"

#include "base/limits.h"

#include <string.h>

enum {
    CHUNK_BYTES = 1 << 18,
    RUNS_BETWEEN_CHECKS = 1 << 20,
};

// Labels come in runs of several voxels; intensities hardly ever do.
#define LEAST_MEAN_RUN 1.5
// How far from a whole number arithmetic in floats may have left a label.
#define LABEL_TOLERANCE 1e-3
#define MAX_LABEL 0x1p53

#define NOT_LABELS "; give a segmentation, or make one with --threshold"

bool reader_refuse_flat(const char *axis, Error *err) {
    return FAIL(err,
                "its frames are flat: they follow each other in %s, not in depth, and a surface "
                "needs three axes in space; if they are slices, save them as such",
                axis);
}

bool reader_set_size(VolumeReader *reader, const double *sizes, int axis_count, Error *err) {
    if (axis_count < 3)
        return FAIL(err, "the image has %d dimension%s, and a surface needs three", axis_count,
                    plural((size_t)axis_count));
    for (int k = 0; k < axis_count; k++)
        if (!(sizes[k] >= 1) || sizes[k] != floor(sizes[k]))
            return FAIL(err, "the header is damaged: axis %d has a length of %g", k + 1, sizes[k]);
    bool flat = sizes[0] == 1 || sizes[1] == 1 || sizes[2] == 1;
    for (int k = 3; k < axis_count; k++) {
        if (sizes[k] > 1 && flat)
            return reader_refuse_flat("the last of four dimensions", err);
        if (sizes[k] > 1)
            return FAIL(err,
                        "the image has four dimensions or more (%.0f x %.0f x %.0f x %.0f): save "
                        "one frame, channel or layer as a volume of its own",
                        sizes[0], sizes[1], sizes[2], sizes[k]);
    }
    double total = sizes[0] * sizes[1] * sizes[2];
    if (total >= MAX_VOXELS || total * (double)scalar_size(reader->type) > MAX_UNPACKED_BYTES ||
        fmax(sizes[0], fmax(sizes[1], sizes[2])) > MAX_AXIS_VOXELS)
        return FAIL(err,
                    "%.0f x %.0f x %.0f voxels are over the limit of %llu in all, %d along an axis "
                    "and %llu GiB: crop the volume",
                    sizes[0], sizes[1], sizes[2], MAX_VOXELS - 1, MAX_AXIS_VOXELS,
                    MAX_UNPACKED_BYTES >> 30);
    for (int k = 0; k < 3; k++)
        reader->volume->labels.size[k] = (int)sizes[k];
    reader->total = (size_t)total;
    return true;
}

// NaN is what some programs write outside a mask.
static bool label_of(long long *label, const VolumeReader *reader, double stored, Error *err) {
    double value = stored * reader->slope + reader->intercept;
    if (isnan(value) || reader->options->thresholded) {
        *label = value >= reader->options->threshold;
        return true;
    }
    // A writer that scales labels to fill an integer type rounds them by up to half a step.
    double step = fabs(reader->slope) < 0.25 ? fabs(reader->slope) : 0, whole = rint(value);
    if (fabs(whole) >= MAX_LABEL || !(fabs(value - whole) <= LABEL_TOLERANCE + step / 2)) {
        Run at = labels_locate(&reader->volume->labels, reader->added);
        return FAIL(err,
                    "voxel (%d, %d, %d) holds %g, which is no label: these are intensities, "
                    "probabilities or interpolated labels" NOT_LABELS,
                    at.x, at.y, at.z, value);
    }
    *label = (long long)whole;
    return true;
}

static void count_value(VolumeReader *reader, long long label) {
    for (int i = 0; i < reader->value_count; i++)
        if (reader->values[i] == label)
            return;
    reader->values[reader->value_count++] = label;
}

static bool check_for_intensities(const VolumeReader *reader, Error *err) {
    size_t runs = reader->runs->size / sizeof(LabelRun);
    if (reader->value_count <= FEW_VALUES ||
        (double)reader->labelled >= LEAST_MEAN_RUN * (double)runs)
        return true;
    return FAIL(err,
                "this is an intensity image, not labels: it has over %d values, which change at "
                "nearly every voxel" NOT_LABELS,
                FEW_VALUES);
}

static bool add_run(VolumeReader *reader, LabelRun run, Error *err) {
    size_t count = reader->runs->size / sizeof run;
    LabelRun *last = count > 0 ? (LabelRun *)reader->runs->data + count - 1 : NULL;
    reader->labelled += run.length;
    if (last && last->label == run.label && last->start + last->length == run.start) {
        last->length += run.length;
        return true;
    }
    if (reader->value_count <= FEW_VALUES)
        count_value(reader, run.label);
    buffer_add(reader->runs, &run, sizeof run);
    return buffer_ok(reader->runs, err) &&
           ((count + 1) % RUNS_BETWEEN_CHECKS != 0 || check_for_intensities(reader, err));
}

bool reader_add_value(VolumeReader *reader, double stored, size_t count, Error *err) {
    LabelRun run = {.start = (uint32_t)reader->added, .length = (uint32_t)count};
    if (!label_of(&run.label, reader, stored, err) || (run.label && !add_run(reader, run, err)))
        return false;
    reader->added += count;
    return reader->added < reader->total || check_for_intensities(reader, err);
}

// How many of the first `count` values, each `width` bytes, have the bytes of the first.
static size_t count_repeats(const char *bytes, size_t count, size_t width) {
    size_t same = 0, size = (count - 1) * width;
    while (same + 8 <= size && memcmp(bytes + same, bytes + same + width, 8) == 0)
        same += 8;
    while (same < size && bytes[same] == bytes[same + width])
        same++;
    return same / width + 1;
}

bool reader_add_binary(VolumeReader *reader, const void *bytes, size_t count, Error *err) {
    size_t width = scalar_size(reader->type);
    for (size_t done = 0, repeats; done < count; done += repeats) {
        const char *first = (const char *)bytes + done * width;
        repeats = count_repeats(first, count - done, width);
        if (!reader_add_value(reader, scalar_read(first, reader->type, reader->endian), repeats,
                              err))
            return false;
    }
    return true;
}

bool reader_add_input(VolumeReader *reader, Input *input, size_t skip, Error *err) {
    SCOPED_POOL(scratch);
    char *chunk = pool_raw(scratch, CHUNK_BYTES, 1);
    if (!chunk)
        return out_of_memory(err);
    size_t width = scalar_size(reader->type);
    input_read(input, NULL, skip);
    while (reader->added < reader->total) {
        size_t wanted = (reader->total - reader->added) * width;
        size_t count =
            input_read(input, chunk, wanted < CHUNK_BYTES ? wanted : CHUNK_BYTES) / width;
        if (!input_ok(input, err) || !reader_add_binary(reader, chunk, count, err))
            return false;
        if (count == 0)
            return FAIL(err, "the file is cut off: it holds %zu of its %zu voxels", reader->added,
                        reader->total);
    }
    input_read(input, NULL, MAX_UNPACKED_BYTES);
    return input_ok(input, err);
}

bool reader_peek_header(void *header, size_t size, Input *input, Error *err) {
    size_t available;
    const char *bytes = input_peek(input, size, &available);
    if (available < size)
        return input_ok(input, err) && FAIL(err, "the file is cut off inside its header");
    memcpy(header, bytes, size);
    return true;
}
