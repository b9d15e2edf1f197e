// NRRD, with its data attached or in one file beside the header.
#include "io/volume/reader.h"

#include "base/limits.h"
#include "io/external.h"
#include "io/volume/nrrd_header.h"

#include <nettle/base16.h>
#include <string.h>

static Vec3 times(Vec3 a, Vec3 b) {
    return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

// The axes in space come first, then the others, such as the layers that 3D Slicer stores before
// them.
static bool set_geometry(VolumeReader *reader, const NrrdHeader *header, Error *err) {
    Vec3 directions[NRRD_MAX_AXES];
    double sizes[NRRD_MAX_AXES];
    int in_space = 0;
    for (int k = 0; k < header->axis_count; k++)
        if (header->directed[k]) {
            directions[in_space] = header->directions[k];
            sizes[in_space++] = header->sizes[k];
        }
    for (int k = 0, count = in_space; k < header->axis_count; k++)
        if (!header->directed[k])
            sizes[count++] = header->sizes[k];
    if (!reader_set_size(reader, sizes, header->axis_count, err))
        return false;
    if (in_space == 0) {
        Vec3 spacings = {header->spacings[0], header->spacings[1], header->spacings[2]};
        if (isnan(spacings.x) && isnan(spacings.y) && isnan(spacings.z))
            return reader_assume_cubes(reader, err);
        return reader_set_grid(reader, (Grid){.axes = MAT3_IDENTITY}, spacings, err);
    }
    if (in_space != 3)
        return FAIL(err, "%d of its axes lie in space, and a surface needs three", in_space);
    reader->volume->oriented = header->to_ras.x != 0;
    Vec3 signs = reader->volume->oriented ? header->to_ras : (Vec3){1, 1, 1};
    Grid grid = {mat3_from_columns(times(directions[0], signs), times(directions[1], signs),
                                   times(directions[2], signs)),
                 isnan(header->origin.x) ? (Vec3){0} : times(header->origin, signs)};
    return reader_set_grid(reader, grid, (Vec3){1, 1, 1}, err);
}

static bool add_text(VolumeReader *reader, const Buffer *data, Error *err) {
    Scan scan = scan_buffer(data);
    while (reader->added < reader->total) {
        double value;
        if (!scan_more(&scan) || !scan_number(&scan, &value))
            return FAIL(err, "the text is cut off or damaged after %zu of its %zu voxels",
                        reader->added, reader->total);
        if (!reader_add_value(reader, value, 1, err))
            return false;
    }
    return true;
}

// In place, up to the first character that is neither a digit nor white space.
static void decode_hex(Buffer *data) {
    struct base16_decode_ctx state;
    base16_decode_init(&state);
    size_t size = 0;
    for (size_t i = 0; i < data->size; i++) {
        int count = base16_decode_single(&state, (uint8_t *)data->data + size, data->data[i]);
        if (count < 0)
            break;
        size += (size_t)count;
    }
    buffer_truncate(data, size);
}

// The last bytes of data, or the first.
static bool add_bytes(VolumeReader *reader, const Buffer *data, bool last, Error *err) {
    size_t width = scalar_size(reader->type), size = reader->total * width;
    if (data->size < size)
        return FAIL(err, "the file is cut off: it holds %zu of its %zu voxels", data->size / width,
                    reader->total);
    return reader_add_binary(reader, data->data + (last ? data->size - size : 0), reader->total,
                             err);
}

// From data that is unpacked, and past the lines to skip.
static bool add_voxels(VolumeReader *reader, const NrrdHeader *header, Input *input, Error *err) {
    bool at_end = header->byte_skip < 0;
    size_t skip = at_end ? 0 : (size_t)header->byte_skip;
    if ((header->encoding == NRRD_RAW || header->encoding == NRRD_GZIP) && !at_end)
        return reader_add_input(reader, input, skip, err);
    SCOPED_BUFFER(data);
    input_read(input, NULL, skip);
    if (!input_slurp(input, data, err))
        return false;
    if (header->encoding == NRRD_TEXT)
        return add_text(reader, data, err);
    if (header->encoding == NRRD_HEX)
        decode_hex(data);
    return add_bytes(reader, data, at_end, err);
}

static bool read_data(VolumeReader *reader, const NrrdHeader *header, Input *input, Error *err) {
    size_t length = 1;
    for (long long line = 0; line < header->line_skip && length > 0; line++)
        input_line(input, MAX_UNPACKED_BYTES, &length);
    // A data file that is gzipped from its first byte is being unpacked already.
    if (header->encoding != NRRD_GZIP || (header->data_file && header->line_skip == 0))
        return add_voxels(reader, header, input, err);
    SCOPED_BUFFER(packed);
    if (!input_slurp(input, packed, err))
        return false;
    if (strncmp(packed->data, "\x1f\x8b", 2) != 0)
        return FAIL(err, "the header says gzip, but the data is missing or not gzipped");
    SCOPED(input_close) Input *unpacked = input_from_memory(packed->data, packed->size, err);
    return unpacked && add_voxels(reader, header, unpacked, err);
}

static bool nrrd_read(VolumeReader *reader, Input *input, Error *err) {
    SCOPED_POOL(scratch);
    NrrdHeader header;
    if (!nrrd_header_read(&header, input, scratch, err))
        return false;
    reader->type = header.type;
    reader->endian = header.endian;
    if (!set_geometry(reader, &header, err))
        return false;
    if (!header.data_file)
        return read_data(reader, &header, input, err);
    char path[PATH_MAX];
    if (!external_path(path, reader->path, header.data_file, err))
        return false;
    SCOPED(input_close) Input *detached = input_open(path, err);
    return detached && read_data(reader, &header, detached, err);
}

static bool nrrd_recognize(Scan head) {
    return STARTS_WITH(head, "NRRD000");
}

const Format FORMAT_NRRD = {
    .kind = FORMAT_VOLUME,
    .name = "nrrd",
    .title = "NRRD",
    .suffixes = {".nrrd", ".nhdr", ".seg.nrrd"},
    .recognize = nrrd_recognize,
    .read_volume = nrrd_read,
};
