#include "io/volume/reader.h"

#include <endian.h>
#include <string.h>

enum { RUNS_BETWEEN_CHECKS = 1 << 20 };

// Labels come in runs of several voxels; intensities hardly ever do.
#define LEAST_MEAN_RUN 1.5
// How far from a whole number arithmetic in floats may have left a label.
#define LABEL_TOLERANCE 1e-3
// And how far scaling may have, if no other value is near the same one.
#define SCALED_TOLERANCE 0.45
#define MAX_LABEL 0x1p53

#define NOT_LABELS "; give a segmentation, or make one with --threshold"

// A writer that scales labels to fill an integer type rounds them by up to half a step. Labels that
// were once scaled to bytes may be farther off, but each is still one value.
static bool is_label(VolumeReader *reader, double value, double whole) {
    double step = fabs(reader->slope) < 1 ? fabs(reader->slope) : 0, off = fabs(value - whole);
    bool near = fabs(whole) < MAX_LABEL && off <= LABEL_TOLERANCE + step / 2;
    if (step == 0 || !(whole >= 0 && whole < BYTE_LABELS))
        return near;
    Tally *tally = &reader->tally;
    int label = (int)whole;
    if (!tally->rounded[label]) {
        tally->rounded[label] = true;
        tally->unrounded[label] = value;
        return near || off < SCALED_TOLERANCE;
    }
    bool first_is_near = fabs(tally->unrounded[label] - whole) <= LABEL_TOLERANCE + step / 2;
    return tally->unrounded[label] == value || (near && first_is_near);
}

// NaN is what some programs write outside a mask.
static bool label_of(long long *label, VolumeReader *reader, double stored, Error *err) {
    double value = stored * reader->slope + reader->intercept;
    if (isnan(value) || reader->options->thresholded) {
        *label = value >= reader->options->threshold;
        return true;
    }
    double whole = rint(value);
    if (!is_label(reader, value, whole)) {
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
    for (int i = 0; i < reader->tally.value_count; i++)
        if (reader->tally.values[i] == label)
            return;
    reader->tally.values[reader->tally.value_count++] = label;
}

static bool check_for_intensities(const VolumeReader *reader, Error *err) {
    size_t runs = reader->runs->size / sizeof(LabelRun);
    if (reader->tally.value_count <= FEW_VALUES ||
        (double)reader->tally.labelled >= LEAST_MEAN_RUN * (double)runs)
        return true;
    return FAIL(err,
                "this is an intensity image, not labels: it has over %d values, which change at "
                "nearly every voxel" NOT_LABELS,
                FEW_VALUES);
}

static inline bool add_run(VolumeReader *reader, LabelRun run, Error *err) {
    size_t count = reader->runs->size / sizeof run;
    LabelRun *last = count > 0 ? (LabelRun *)reader->runs->data + count - 1 : NULL;
    reader->tally.labelled += run.length;
    if (last && last->label == run.label && last->start + last->length == run.start) {
        last->length += run.length;
        return true;
    }
    if (reader->tally.value_count <= FEW_VALUES)
        count_value(reader, run.label);
    size_t capacity = reader->runs->capacity;
    LabelRun *next = buffer_extend(reader->runs, sizeof run);
    if (!next)
        return out_of_memory(err);
    if (reader->runs->capacity > capacity)
        pool_advise_filling(reader->runs->data, reader->runs->capacity);
    *next = run;
    return (count + 1) % RUNS_BETWEEN_CHECKS != 0 || check_for_intensities(reader, err);
}

static inline bool add_label(VolumeReader *reader, long long label, size_t count, Error *err) {
    if (label != 0 &&
        !add_run(reader, (LabelRun){label, (uint32_t)reader->added, (uint32_t)count}, err))
        return false;
    reader->added += count;
    return reader->added < reader->total || check_for_intensities(reader, err);
}

static bool add_intensity(VolumeReader *reader, double stored, size_t count, Error *err) {
    float *voxels = buffer_extend(reader->runs, count * sizeof *voxels);
    for (size_t i = 0; voxels && i < count; i++)
        voxels[i] = (float)(stored * reader->slope + reader->intercept);
    reader->added += count;
    return voxels || out_of_memory(err);
}

bool reader_add_value(VolumeReader *reader, double stored, size_t count, Error *err) {
    if (reader->options->intensities)
        return add_intensity(reader, stored, count, err);
    long long label;
    return label_of(&label, reader, stored, err) && add_label(reader, label, count, err);
}

// How many of the first `count` values, each `width` bytes, have the bytes of the first.
static inline size_t count_repeats(const char *bytes, size_t count, size_t width) {
    size_t same = 0, size = (count - 1) * width;
    for (; same + 8 <= size; same += 8) {
        uint64_t these, next;
        memcpy(&these, bytes + same, 8);
        memcpy(&next, bytes + same + width, 8);
        if (these != next)
            return (same + (size_t)__builtin_ctzll(le64toh(these ^ next)) / 8) / width + 1;
    }
    while (same < size && bytes[same] == bytes[same + width])
        same++;
    return same / width + 1;
}

// A tissue has millions of runs, so this is compiled for each width, and the usual integers are
// labels without more ado.
__attribute__((always_inline)) static inline bool
add_of_width(VolumeReader *reader, const char *bytes, size_t count, size_t width, Error *err) {
    bool as_stored = reader->type < SCALAR_F32 && reader->slope == 1 && reader->intercept == 0 &&
                     !reader->options->thresholded && !reader->options->intensities;
    uint64_t small = width < 8 ? 1ULL << (8 * width - 1) : (uint64_t)MAX_LABEL; // in either sign
    for (size_t done = 0, repeats; done < count; done += repeats) {
        const char *first = bytes + done * width;
        repeats = count_repeats(first, count - done, width);
        uint64_t bits = reader->endian == ENDIAN_BIG ? scalar_bits(first, width, ENDIAN_BIG)
                                                     : scalar_bits(first, width, ENDIAN_LITTLE);
        bool added =
            as_stored && bits < small
                ? add_label(reader, (long long)bits, repeats, err)
                : reader_add_value(reader, scalar_read(first, reader->type, reader->endian),
                                   repeats, err);
        if (!added)
            return false;
    }
    return true;
}

bool reader_add_binary(VolumeReader *reader, const void *bytes, size_t count, Error *err) {
    switch (scalar_size(reader->type)) {
    case 1:
        return add_of_width(reader, bytes, count, 1, err);
    case 2:
        return add_of_width(reader, bytes, count, 2, err);
    case 4:
        return add_of_width(reader, bytes, count, 4, err);
    default:
        return add_of_width(reader, bytes, count, 8, err);
    }
}

bool reader_peek_header(void *header, size_t size, Input *input, Error *err) {
    size_t available;
    const char *bytes = input_peek(input, size, &available);
    if (available < size)
        return input_ok(input, err) && FAIL(err, "the file is cut off inside its header");
    memcpy(header, bytes, size);
    return true;
}
