// NRRD, with its data attached or in one file beside the header.
#include "io/volume/raw.h"

#include "base/limits.h"
#include "io/units.h"
#include "io/volume/segments.h"

#include <nettle/base16.h>
#include <string.h>

static bool is_time(const NrrdHeader *header, int axis) {
    return word_is(header->kinds[axis], "time") || unit_is_of_time(header->units[axis]) ||
           word_is_among(header->labels[axis], "t|time");
}

static bool may_be_in_space(const NrrdHeader *header, int axis) {
    Word kind = header->kinds[axis];
    return !is_time(header, axis) &&
           (kind.length == 0 || word_is_among(kind, "domain|space|none|???"));
}

// The axes in space come first, then the others, such as the layers that 3D Slicer stores before
// them. Returns how many are in space.
static int order_axes(int order[NRRD_MAX_AXES], const NrrdHeader *header) {
    bool any_directed = false, in_space[NRRD_MAX_AXES];
    for (int k = 0; k < header->axis_count; k++)
        any_directed |= header->directed[k];
    int count = 0;
    for (int k = 0; k < header->axis_count; k++) {
        in_space[k] = may_be_in_space(header, k) && (header->directed[k] || !any_directed);
        if (in_space[k])
            order[count++] = k;
    }
    for (int k = 0, next = count; k < header->axis_count; k++)
        if (!in_space[k])
            order[next++] = k;
    return count;
}

static Vec3 spacings_of(const NrrdHeader *header, const int axes[3]) {
    return (Vec3){header->spacings[axes[0]], header->spacings[axes[1]], header->spacings[axes[2]]};
}

static bool has_any(const Word units[3]) {
    return units[0].length + units[1].length + units[2].length > 0;
}

// `units` belong to the axes of the array and `space units` to those of the world. Each stands in
// for the other.
static bool set_spaced_grid(VolumeReader *reader, const NrrdHeader *header, const int axes[3],
                            const Word units[3], Error *err) {
    Vec3 spacings = spacings_of(header, axes), factors;
    if (isnan(spacings.x) && isnan(spacings.y) && isnan(spacings.z))
        return reader_assume_cubes(reader, err);
    return reader_set_units(reader, has_any(units) ? units : header->space_units, &factors, err) &&
           reader_set_grid(reader, (Grid){.axes = MAT3_IDENTITY}, vec3_times(spacings, factors),
                           err);
}

static bool set_directed_grid(VolumeReader *reader, const NrrdHeader *header, const int axes[3],
                              const Word units[3], Error *err) {
    Volume *volume = reader->volume;
    Vec3 of_world = {1, 1, 1}, of_array = {1, 1, 1}, steps[3];
    bool by_world = has_any(header->space_units);
    if (!reader_set_units(reader, by_world ? header->space_units : units,
                          by_world ? &of_world : &of_array, err))
        return false;
    volume->oriented = header->to_ras.x != 0;
    volume->in_ras = header->anatomical;
    Vec3 to_world = volume->oriented ? vec3_times(of_world, header->to_ras) : of_world;
    for (int k = 0; k < 3; k++)
        steps[k] = vec3_times(header->directions[axes[k]], to_world);
    Vec3 origin = vec3_times(vec3_times(header->origin, to_world), of_array);
    Grid grid = {mat3_from_columns(steps[0], steps[1], steps[2]),
                 isnan(origin.x) ? (Vec3){0} : origin};
    return reader_set_grid(reader, grid, of_array, err);
}

static void check_spacings(VolumeReader *reader, const NrrdHeader *header, const int axes[3]) {
    double sizes[3];
    for (int k = 0; k < 3; k++) {
        Word unit = header->units[axes[k]].length ? header->units[axes[k]] : header->space_units[k];
        sizes[k] = header->spacings[axes[k]] * unit_factor(unit_parse(unit), reader->volume->unit);
    }
    reader_compare_sizes(reader, "space directions", voxel_sizes_of(reader->volume->grid.axes),
                         "spacings", (Vec3){sizes[0], sizes[1], sizes[2]}, "--spacing");
}

static char other_letter(const NrrdHeader *header, int axis) {
    if (is_time(header, axis))
        return 't';
    if (header->segment_key_count > 0 && header->axis_count == 4 && header->sizes[axis] > 1)
        return 'l';
    return axis_letter(header->labels[axis]) == 'c' ? 'c' : '?';
}

static bool set_geometry(VolumeReader *reader, const NrrdHeader *header, Error *err) {
    int axes[NRRD_MAX_AXES] = {0}, in_space = order_axes(axes, header);
    if (in_space == 2 && header->axis_count > 2)
        return reader_refuse_flat(is_time(header, axes[2]) ? "time" : "a list", err);
    char letters[NRRD_MAX_AXES + 1] = "";
    for (int k = 0; k < header->axis_count; k++)
        letters[axes[k]] = (char)(k < 3 ? 'x' + k : other_letter(header, axes[k]));
    if (!reader_set_axes(reader, header->sizes, letters, header->axis_count, err))
        return false;
    bool directed = header->directed[axes[0]];
    if (in_space < 3 || (directed && in_space > 3))
        return FAIL(err, "%d of its axes lie in space, and a surface needs three", in_space);
    Word units[3] = {header->units[axes[0]], header->units[axes[1]], header->units[axes[2]]};
    if (!directed)
        return set_spaced_grid(reader, header, axes, units, err);
    if (!set_directed_grid(reader, header, axes, units, err))
        return false;
    check_spacings(reader, header, axes);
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

static bool use_data(VolumeReader *reader, const NrrdHeader *header, Input *input, Error *err) {
    size_t length = 1;
    for (long long line = 0; line < header->line_skip && length > 0; line++)
        input_line(input, MAX_UNPACKED_BYTES, &length);
    // A data file that is gzipped from its first byte is being unpacked already.
    if (header->encoding == NRRD_GZIP && !(header->data_file && header->line_skip == 0)) {
        const char *magic = input_peek(input, 2, &length);
        if (length < 2 || memcmp(magic, "\x1f\x8b", 2) != 0)
            return input_ok(input, err) &&
                   FAIL(err, "the header says gzip, but the data is missing or not gzipped");
        if (!input_start_inflating(input, err))
            return false;
    }
    bool at_end = header->byte_skip < 0;
    input_read(input, NULL, at_end ? 0 : (size_t)header->byte_skip);
    if (header->encoding == NRRD_TEXT)
        return reader_use_text(reader, input, err);
    if (header->encoding != NRRD_HEX && !at_end)
        return reader_use_raw(reader, input, 0, err);
    SCOPED_BUFFER(data);
    if (!input_slurp(input, data, err))
        return false;
    if (header->encoding == NRRD_HEX)
        decode_hex(data);
    return reader_use_bytes(reader, data, at_end, err);
}

static bool nrrd_open(VolumeReader *reader, Input *input, Error *err) {
    SCOPED_POOL(scratch);
    NrrdHeader header;
    if (!nrrd_header_read(&header, input, scratch, err))
        return false;
    reader->type = header.type;
    reader->endian = header.endian;
    if (!set_geometry(reader, &header, err))
        return false;
    bool layered = axes_find(&reader->axes, 'l') >= 0;
    if (header.segment_key_count > 0 && !segments_read(reader, &header, layered, err))
        return false;
    if (header.data_file)
        input = reader_open_data_file(reader, header.data_file, err);
    return input && use_data(reader, &header, input, err);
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
    .open_volume = nrrd_open,
};
