// ITK's MetaImage: lines of `Key = value`, and the data after them (.mha) or in one file (.mhd).
#include "io/volume/raw.h"

#include "base/limits.h"
#include "io/external.h"

#include <ctype.h>

enum { MAX_LINE_BYTES = 1 << 20, MAX_HEADER_LINES = 1 << 20, MAX_DIMENSIONS = 5 };

typedef enum {
    OBJECT,
    DIMENSIONS,
    SIZES,
    CHANNELS,
    TYPE,
    BIG_ENDIAN_DATA,
    BINARY,
    COMPRESSED,
    SPACING,
    ELEMENT_SIZE,
    MATRIX,
    ORIGIN,
    SKIP,
    DATA_FILE, // it ends the header
    KEY_COUNT
} Key;

static const char *const KEYS[KEY_COUNT] = {
    [OBJECT] = "ObjectType",
    [DIMENSIONS] = "NDims",
    [SIZES] = "DimSize",
    [CHANNELS] = "ElementNumberOfChannels",
    [TYPE] = "ElementType",
    [BIG_ENDIAN_DATA] = "BinaryDataByteOrderMSB|ElementByteOrderMSB",
    [BINARY] = "BinaryData",
    [COMPRESSED] = "CompressedData",
    [SPACING] = "ElementSpacing",
    [ELEMENT_SIZE] = "ElementSize",
    [MATRIX] = "TransformMatrix|Rotation|Orientation",
    [ORIGIN] = "Offset|Position|Origin",
    [SKIP] = "HeaderSize",
    [DATA_FILE] = "ElementDataFile",
};

typedef struct {
    const char *values[KEY_COUNT]; // NULL where there is none
    int dimensions;
} Header;

// False if the line has no `=`.
static bool split_line(Scan line, Word *key, Word *value) {
    const char *equals = memchr(line.at, '=', scan_left(&line));
    if (!equals)
        return false;
    *key = (Word){line.at, (size_t)(equals - line.at)};
    line.at = equals + 1;
    scan_at_line_end(&line);
    while (line.end > line.at && isspace((unsigned char)line.end[-1]))
        line.end--;
    *value = (Word){line.at, scan_left(&line)};
    return true;
}

static bool read_header(Header *header, Input *input, Pool *pool, Error *err) {
    for (int number = 1; !header->values[DATA_FILE]; number++) {
        Word line, name, value;
        line.text = input_line(input, MAX_LINE_BYTES, &line.length);
        if (line.length == 0 || number > MAX_HEADER_LINES)
            return input_ok(input, err) &&
                   FAIL(err, "the header is cut off, or lacks its last line, ElementDataFile");
        if (!split_line(scan_start(line.text, line.length), &name, &value))
            continue;
        if (memchr(value.text, '\r', value.length))
            return FAIL(err, "the lines of its header end in CR alone: save it with LF or CRLF");
        for (Key key = OBJECT; key < KEY_COUNT; key++) {
            if (!word_is_among(name, KEYS[key]))
                continue;
            header->values[key] = pool_text(pool, value.text, value.length);
            if (!header->values[key])
                return out_of_memory(err);
        }
        if (header->values[OBJECT] && !word_is(word_of(header->values[OBJECT]), "Image"))
            return FAIL(err, "this is a MetaIO %.40s, not an image: save a mesh as VTK or PLY",
                        header->values[OBJECT]);
    }
    return true;
}

// Leaves the numbers as they are if the key is absent.
static bool get_numbers(double *numbers, int count, const Header *header, Key key, Error *err) {
    const char *text = header->values[key];
    if (!text)
        return true;
    Scan scan = scan_start(text, strlen(text));
    int found = 0;
    while (found < count && scan_number(&scan, &numbers[found]))
        found++;
    return (found == count && scan_at_line_end(&scan)) ||
           FAIL(err, "`%.*s` is `%.60s`, where %d number%s due", (int)strcspn(KEYS[key], "|"),
                KEYS[key], text, count, count == 1 ? " is" : "s are");
}

static bool get_flag(const Header *header, Key key, bool usual) {
    return header->values[key] ? word_is_among(word_of(header->values[key]), "true|t|1") : usual;
}

// Its `long` has four bytes.
static bool set_type(VolumeReader *reader, const Header *header, Error *err) {
    const char *text = header->values[TYPE];
    Scan scan = scan_start(text, strlen(text));
    scan_prefix(&scan, "MET_");
    const char *array = strstr(scan.at, "_ARRAY");
    Word name = {scan.at, array ? (size_t)(array - scan.at) : scan_left(&scan)};
    if (word_is_among(name, "long|ulong"))
        name = word_of(word_is(name, "long") ? "int32" : "uint32");
    reader->endian = get_flag(header, BIG_ENDIAN_DATA, false) ? ENDIAN_BIG : ENDIAN_LITTLE;
    return scalar_type_parse(name, &reader->type) ||
           FAIL(err, "its voxels have the type %.40s: save the labels as integers", text);
}

// The channels of a voxel lie together.
static bool set_axes(VolumeReader *reader, Header *header, Error *err) {
    double dimensions = 0, lengths[1 + MAX_DIMENSIONS] = {1};
    if (!get_numbers(&dimensions, 1, header, DIMENSIONS, err))
        return false;
    if (!(dimensions >= 1 && dimensions <= MAX_DIMENSIONS))
        return FAIL(err, "the header declares %g dimensions, and 3 to 5 are read", dimensions);
    int count = header->dimensions = (int)dimensions;
    if (!get_numbers(lengths, 1, header, CHANNELS, err) ||
        !get_numbers(lengths + 1, count, header, SIZES, err))
        return false;
    if (lengths[0] == 1)
        return reader_set_axes(reader, lengths + 1, "xyz", count, err);
    return reader_set_axes(reader, lengths, "cxyz", count + 1, err);
}

// The matrix lists the direction of each axis in turn. ITK's world is LPS.
static bool set_grid(VolumeReader *reader, const Header *header, Error *err) {
    int n = header->dimensions;
    double matrix[MAX_DIMENSIONS * MAX_DIMENSIONS] = {0}, origin[MAX_DIMENSIONS] = {0};
    double sizes[MAX_DIMENSIONS] = {1, 1, 1};
    for (int k = 0; k < n; k++)
        matrix[k * n + k] = 1;
    Key spacing = header->values[SPACING] ? SPACING : ELEMENT_SIZE;
    if (!get_numbers(matrix, n * n, header, MATRIX, err) ||
        !get_numbers(origin, n, header, ORIGIN, err) ||
        !get_numbers(sizes, n, header, spacing, err) ||
        (!header->values[spacing] && !reader_assume_cubes(reader, err)))
        return false;
    bool oriented = header->values[MATRIX] != NULL;
    reader->volume->oriented = reader->volume->in_ras = oriented;
    Vec3 to_world = oriented ? (Vec3){-1, -1, 1} : (Vec3){1, 1, 1}, steps[3];
    for (int k = 0; k < 3; k++) {
        const double *row = matrix + (size_t)k * (size_t)n;
        steps[k] = vec3_times((Vec3){row[0], row[1], row[2]}, to_world);
        steps[k] = vec3_scale(steps[k], sizes[k] < 0 ? -1 : 1);
    }
    Grid grid = {mat3_from_columns(steps[0], steps[1], steps[2]),
                 vec3_times((Vec3){origin[0], origin[1], origin[2]}, to_world)};
    return reader_set_grid(reader, grid, (Vec3){sizes[0], sizes[1], sizes[2]}, err);
}

// A skip of -1 puts the data at the end of its file.
static bool use_data(VolumeReader *reader, const Header *header, Input *input, Error *err) {
    const char *name = header->values[DATA_FILE];
    bool attached = word_is(word_of(name), "LOCAL");
    double skip = 0;
    if (!get_numbers(&skip, 1, header, SKIP, err))
        return false;
    if (!(skip >= -1 && skip <= MAX_UNPACKED_BYTES) || (attached && skip > 0))
        return FAIL(err, "a HeaderSize of %g cannot be followed here", skip);
    if (!attached && !external_names_one_file(word_of(name)))
        return FAIL(err, "its data is in a list of files, and only a single file is read");
    input = attached ? input : reader_open_data_file(reader, name, err);
    if (!input)
        return false;
    input_read(input, NULL, skip > 0 ? (size_t)skip : 0);
    if (!get_flag(header, BINARY, true))
        return reader_use_text(reader, input, err);
    if (get_flag(header, COMPRESSED, false))
        return input_start_inflating(input, err) && reader_use_raw(reader, input, 0, err);
    if (skip >= 0)
        return reader_use_raw(reader, input, 0, err);
    SCOPED_BUFFER(bytes);
    return input_slurp(input, bytes, err) && reader_use_bytes(reader, bytes, true, err);
}

static bool metaimage_open(VolumeReader *reader, Input *input, Error *err) {
    Header header = {0};
    if (!read_header(&header, input, reader->pool, err))
        return false;
    if (!header.values[DIMENSIONS] || !header.values[SIZES] || !header.values[TYPE])
        return FAIL(err, "the header needs NDims, DimSize and ElementType before ElementDataFile");
    return set_type(reader, &header, err) && set_axes(reader, &header, err) &&
           set_grid(reader, &header, err) && use_data(reader, &header, input, err);
}

// It has no magic, but only keys and values come before one of these.
static bool metaimage_recognize(Scan head) {
    while (scan_more(&head)) {
        Word line = scan_line(&head), key, value;
        if (!split_line(scan_start(line.text, line.length), &key, &value))
            return false;
        if (word_is_among(key, "ObjectType|NDims"))
            return true;
    }
    return false;
}

const Format FORMAT_METAIMAGE = {
    .kind = FORMAT_VOLUME,
    .name = "metaimage",
    .title = "MetaImage",
    .suffixes = {".mha", ".mhd"},
    .recognize = metaimage_recognize,
    .open_volume = metaimage_open,
};
