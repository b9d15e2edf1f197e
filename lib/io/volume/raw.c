#include "io/volume/raw.h"

#include "base/file.h"
#include "base/limits.h"
#include "io/external.h"

#include <sys/param.h>
#include <unistd.h>

enum { PIECE_BYTES = 1 << 18, SORTING_BYTES = 1 << 22 };

// Places and strides count voxels.
typedef struct {
    Input *input;
    size_t width, count; // the bytes of a voxel, and the voxels of the whole array
    size_t strides[MAX_AXES];
    size_t place; // of the input
    int stepped;  // the axis along which one frame or layer after another is read, or -1
    int sorted;   // a temporary file that takes the input's place, or -1
    char piece[PIECE_BYTES];
} Raw;

static size_t array_voxels(const Axes *axes) {
    size_t count = 1;
    for (int k = 0; k < axes->count; k++)
        count *= axes->lengths[k];
    return count;
}

static bool cut_off(size_t held, size_t count, Error *err) {
    return FAIL(err, "the file is cut off: it holds %zu of its %zu voxels", held, count);
}

static bool read_next(Raw *raw, void *target, size_t count, Error *err) {
    size_t found = input_read(raw->input, target, count * raw->width) / raw->width;
    raw->place += found;
    return input_ok(raw->input, err) && (found == count || cut_off(raw->place, raw->count, err));
}

static bool skip_to(Raw *raw, size_t place, Error *err) {
    while (raw->place < place)
        if (!read_next(raw, raw->piece, MIN(place - raw->place, PIECE_BYTES / raw->width), err))
            return false;
    return true;
}

static bool read_piece(Raw *raw, size_t place, size_t count, Error *err) {
    if (raw->sorted >= 0)
        return file_read_at(raw->sorted, raw->piece, count * raw->width, place * raw->width, err);
    return skip_to(raw, place, err) && read_next(raw, raw->piece, count, err);
}

static bool is_zero(const char *bytes, size_t size) {
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

// Of the voxels from `first` up to `end`, writes those of one frame to their place in the sorted
// file.
static bool write_sorted(const Raw *raw, size_t frames, size_t frame, const char *voxels,
                         size_t first, size_t end, char *gathered, Error *err) {
    size_t together = raw->strides[raw->stepped], period = together * frames;
    size_t count = 0, target = 0;
    for (size_t start = first / period * period + frame * together; start < end; start += period) {
        size_t from = MAX(start, first), to = MIN(start + together, end);
        if (from >= to)
            continue;
        if (count == 0)
            target = frame * (raw->count / frames) + start / period * together + (from - start);
        memcpy(gathered + count * raw->width, voxels + (from - first) * raw->width,
               (to - from) * raw->width);
        count += to - from;
    }
    return count == 0 || is_zero(gathered, count * raw->width) ||
           file_write_at(raw->sorted, gathered, count * raw->width, target * raw->width, err);
}

// Frames that are interleaved would each need a pass through the whole input, or all be held at
// once. So one pass sorts them into a temporary file, in which the background takes no room.
static bool sort_frames(Raw *raw, const Axes *axes, Error *err) {
    if (raw->count * raw->width > MAX_UNPACKED_BYTES)
        return FAIL(err, "its interleaved frames or layers are over the limit of %llu GiB in all",
                    MAX_UNPACKED_BYTES >> 30);
    SCOPED_POOL(scratch);
    size_t frames = axes->lengths[raw->stepped], step = MIN(SORTING_BYTES / raw->width, raw->count);
    char *voxels = pool_raw(scratch, step, raw->width);
    char *gathered = pool_raw(scratch, step, raw->width);
    if (!voxels || !gathered)
        return out_of_memory(err);
    raw->sorted = file_open_temporary(err);
    if (raw->sorted < 0 || !file_write_at(raw->sorted, "", 1, raw->count * raw->width, err))
        return false;
    for (size_t first = 0; first < raw->count; first += step) {
        size_t count = MIN(step, raw->count - first);
        if (!read_next(raw, voxels, count, err))
            return false;
        if (is_zero(voxels, count * raw->width))
            continue;
        for (size_t frame = 0; frame < frames; frame++)
            if (!write_sorted(raw, frames, frame, voxels, first, first + count, gathered, err))
                return false;
    }
    size_t stride = 1;
    for (int k = 0; k < axes->count; k++) {
        raw->strides[k] = stride;
        stride *= k == raw->stepped ? 1 : axes->lengths[k];
    }
    raw->strides[raw->stepped] = stride;
    return true;
}

// Voxels that are evenly spaced in the array.
static bool add_line(VolumeReader *reader, Raw *raw, size_t place, size_t length, size_t stride,
                     Error *err) {
    size_t most = (PIECE_BYTES / raw->width - 1) / stride + 1;
    for (size_t done = 0; done < length; done += most) {
        size_t count = MIN(most, length - done);
        if (!read_piece(raw, place + done * stride, (count - 1) * stride + 1, err))
            return false;
        for (size_t i = 1; i < count && stride > 1; i++)
            memcpy(raw->piece + i * raw->width, raw->piece + i * stride * raw->width, raw->width);
        if (!reader_add_binary(reader, raw->piece, count, err))
            return false;
    }
    return true;
}

static bool add_frame(VolumeReader *reader, Raw *raw, Error *err) {
    const Axes *axes = &reader->axes;
    size_t start = 0, lengths[3], strides[3];
    for (int k = 0; k < axes->count; k++)
        start += axes->at[k] * raw->strides[k];
    for (int k = 0; k < 3; k++) {
        lengths[k] = axes->lengths[axes->space[k]];
        strides[k] = raw->strides[axes->space[k]];
    }
    for (int k = 1; k < 3 && strides[k] == lengths[0] * strides[0]; k++) { // rows that join up
        lengths[0] *= lengths[k];
        lengths[k] = 1;
    }
    for (size_t z = 0; z < lengths[2]; z++)
        for (size_t y = 0; y < lengths[1]; y++)
            if (!add_line(reader, raw, start + y * strides[1] + z * strides[2], lengths[0],
                          strides[0], err))
                return false;
    return true;
}

static bool read_voxels(VolumeReader *reader, Error *err) {
    Raw *raw = reader->state;
    const Axes *axes = &reader->axes;
    bool interleaved = raw->stepped >= 0 && raw->stepped < axes->space[2];
    if ((interleaved && raw->sorted < 0 && !sort_frames(raw, axes, err)) ||
        !add_frame(reader, raw, err))
        return false;
    if (raw->stepped >= 0 && axes->at[raw->stepped] + 1 < axes->lengths[raw->stepped])
        return true;
    if (input_is_plain_file(raw->input))
        return true;
    if (!skip_to(raw, raw->count, err))
        return false;
    input_read(raw->input, NULL, MAX_UNPACKED_BYTES);
    return input_ok(raw->input, err);
}

static void close_raw(void *state) {
    file_close(&((Raw *)state)->sorted);
}

bool reader_use_raw(VolumeReader *reader, Input *input, size_t skip, Error *err) {
    Raw *raw = POOL_NEW(reader->pool, Raw, 1);
    if (!raw)
        return out_of_memory(err);
    const Axes *axes = &reader->axes;
    raw->input = input;
    raw->width = scalar_size(reader->type);
    raw->count = array_voxels(axes);
    raw->sorted = -1;
    for (int k = 0; k < axes->count; k++)
        raw->strides[k] = k == 0 ? 1 : raw->strides[k - 1] * axes->lengths[k - 1];
    bool steps_frames = reader->options->frame.all && axes_length(axes, 't') > 1;
    raw->stepped = axes_find(axes, steps_frames ? 't' : 'l');
    reader->state = raw;
    reader->read_voxels = read_voxels;
    reader->close = close_raw;
    input_read(input, NULL, skip);
    return true;
}

bool reader_use_bytes(VolumeReader *reader, const Buffer *bytes, bool last, Error *err) {
    size_t width = scalar_size(reader->type), count = array_voxels(&reader->axes);
    if (bytes->size / width < count)
        return cut_off(bytes->size / width, count, err);
    input_close(&reader->other_input);
    reader->other_input = input_from_memory(bytes->data, bytes->size, err);
    return reader->other_input &&
           reader_use_raw(reader, reader->other_input, last ? bytes->size - count * width : 0, err);
}

bool reader_use_text(VolumeReader *reader, Input *input, Error *err) {
    SCOPED_BUFFER(text);
    SCOPED_BUFFER(values);
    if (!input_slurp(input, text, err))
        return false;
    reader->type = SCALAR_F64;
    reader->endian = ENDIAN_BIG; // so that only a value near 1e-157 could start like gzip
    Scan scan = scan_buffer(text);
    for (size_t i = 0, count = array_voxels(&reader->axes); i < count; i++) {
        double value;
        if (!scan_more(&scan) || !scan_number(&scan, &value))
            return FAIL(err, "the text is cut off or damaged after %zu of its %zu voxels", i,
                        count);
        scalar_write(values, value, reader->type, reader->endian);
    }
    buffer_clear(text);
    return buffer_ok(values, err) && reader_use_bytes(reader, values, false, err);
}

Input *reader_open_data_file(VolumeReader *reader, const char *name, Error *err) {
    char path[PATH_MAX];
    if (external_path(path, reader->path, name, err))
        reader->other_input = input_open(path, err);
    return reader->other_input;
}
