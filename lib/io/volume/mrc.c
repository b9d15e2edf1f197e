// MRC2014, and the CCP4 maps and IMOD files that have the same header.
#include "io/volume/raw.h"

// Places in the header, in words of four bytes. Those of a triple are its first.
enum {
    SIZES = 0,
    MODE = 3,
    START = 4,
    INTERVALS = 7,
    CELL = 10,
    ANGLES = 13,
    AXIS_ORDER = 16,
    LEAST_VALUE = 19,
    SPACE_GROUP = 22,
    EXTENDED_BYTES = 23,
    VERSION = 27,
    IMOD_STAMP = 38,
    IMOD_FLAGS = 39,
    ORIGIN = 49,
    MAGIC = 52,
};
enum { HEADER_BYTES = 1024, IMOD = 1146047817, FIRST_STACK_GROUP = 401, LAST_STACK_GROUP = 630 };

typedef struct {
    const char *bytes;
    Endian endian;
} Header;

static int integer(Header header, int word) {
    return (int)scalar_read(header.bytes + (size_t)word * 4, SCALAR_I32, header.endian);
}

static Vec3 triple(Header header, int word, ScalarType type) {
    const char *at = header.bytes + (size_t)word * 4;
    return (Vec3){scalar_read(at, type, header.endian), scalar_read(at + 4, type, header.endian),
                  scalar_read(at + 8, type, header.endian)};
}

// It tells the byte order too, for which many programs leave the stamp empty.
static bool has_axis_order(Header header) {
    unsigned seen = 0;
    for (int k = 0; k < 3; k++) {
        int axis = integer(header, AXIS_ORDER + k);
        seen |= axis >= 1 && axis <= 3 ? 1U << (axis - 1) : 0;
    }
    return seen == 7;
}

// The standard of 2014 made them so. Older programs, and ITK, write them without a sign.
static bool bytes_are_signed(Header header) {
    if (integer(header, IMOD_STAMP) == IMOD)
        return integer(header, IMOD_FLAGS) & 1;
    return integer(header, VERSION) / 10000 == 2 || triple(header, LEAST_VALUE, SCALAR_F32).x < 0;
}

static bool set_type(VolumeReader *reader, Header header, Error *err) {
    int mode = integer(header, MODE);
    reader->endian = header.endian;
    if (mode == 0)
        reader->type = bytes_are_signed(header) ? SCALAR_I8 : SCALAR_U8;
    else if (mode == 1 || mode == 6)
        reader->type = mode == 1 ? SCALAR_I16 : SCALAR_U16;
    else if (mode == 2)
        reader->type = SCALAR_F32;
    else
        return FAIL(err, "its voxels have MRC mode %d: save the labels in mode 0, 1, 2 or 6", mode);
    return true;
}

// A stack of volumes counts the sections of all of them.
static bool set_axes(VolumeReader *reader, Header header, Error *err) {
    double lengths[4] = {0, 0, 0, 1};
    char letters[4] = "";
    for (int k = 0; k < 3; k++) {
        lengths[k] = integer(header, SIZES + k);
        letters[k] = (char)('x' + integer(header, AXIS_ORDER + k) - 1);
    }
    int group = integer(header, SPACE_GROUP), sections = integer(header, INTERVALS + 2);
    if (group >= FIRST_STACK_GROUP && group <= LAST_STACK_GROUP && sections > 0) {
        lengths[3] = lengths[2] / sections;
        lengths[2] = sections;
    }
    return reader_set_axes(reader, lengths, letters, 4, err);
}

// An angle of 0 was not set.
static double cosine(double degrees) {
    return degrees == 0 || degrees == 90 ? 0 : cos(degrees * M_PI / 180);
}

// The edges of a crystal's cell, with the first along x and the second in the plane of x and y.
static Mat3 cell_directions(Vec3 angles) {
    Vec3 second = {cosine(angles.z), 0, 0}, third = {cosine(angles.y), 0, 0};
    second.y = sqrt(1 - second.x * second.x);
    third.y = (cosine(angles.x) - second.x * third.x) / second.y;
    third.z = sqrt(1 - third.x * third.x - third.y * third.y);
    return mat3_from_columns((Vec3){1, 0, 0}, second, third);
}

static bool set_grid(VolumeReader *reader, Header header, Error *err) {
    Vec3 cell = triple(header, CELL, SCALAR_F32), counts = triple(header, INTERVALS, SCALAR_I32);
    if (cell.x * cell.y * cell.z == 0 || counts.x * counts.y * counts.z == 0)
        return reader_assume_cubes(reader, err);
    Grid grid = {cell_directions(triple(header, ANGLES, SCALAR_F32)),
                 triple(header, ORIGIN, SCALAR_F32)};
    if (!reader_set_grid(reader, grid,
                         (Vec3){cell.x / counts.x, cell.y / counts.y, cell.z / counts.z}, err))
        return false;
    reader->volume->unit = unit_named("angstrom");
    double start[3]; // CCP4's way to place a map
    for (int k = 0; k < 3; k++)
        start[integer(header, AXIS_ORDER + k) - 1] = integer(header, START + k);
    Grid *scaled = &reader->volume->grid;
    if (vec3_norm(grid.origin) == 0)
        scaled->origin = grid_point(scaled, (Vec3){start[0], start[1], start[2]});
    return true;
}

static bool mrc_open(VolumeReader *reader, Input *input, Error *err) {
    char bytes[HEADER_BYTES];
    if (!reader_peek_header(bytes, HEADER_BYTES, input, err))
        return false;
    Header header = {bytes, ENDIAN_LITTLE};
    if (!has_axis_order(header))
        header.endian = ENDIAN_BIG;
    int extended = integer(header, EXTENDED_BYTES);
    if (extended < 0)
        return FAIL(err, "the header is damaged: its extension has %d bytes", extended);
    return set_type(reader, header, err) && set_axes(reader, header, err) &&
           set_grid(reader, header, err) &&
           reader_use_raw(reader, input, HEADER_BYTES + (size_t)extended, err);
}

static bool mrc_recognize(Scan head) {
    head.at = head.start;
    return scan_has(head, (size_t)MAGIC * 4, "MAP", 3) &&
           (has_axis_order((Header){head.start, ENDIAN_LITTLE}) ||
            has_axis_order((Header){head.start, ENDIAN_BIG}));
}

const Format FORMAT_MRC = {
    .kind = FORMAT_VOLUME,
    .name = "mrc",
    .title = "MRC",
    .suffixes = {".mrc", ".rec", ".ccp4"},
    .recognize = mrc_recognize,
    .open_volume = mrc_open,
};
