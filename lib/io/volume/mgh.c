// FreeSurfer's MGH, and MGZ, which is the same gzipped.
#include "io/volume/raw.h"

// Where things are in the header, all big-endian. The geometry is five triples of floats.
enum { AT_SIZES = 4, AT_TYPE = 20, AT_GEOMETRY_IS_GOOD = 28, AT_GEOMETRY = 30, HEADER_BYTES = 284 };
enum { VOXEL_SIZES, X_AXIS, Y_AXIS, Z_AXIS, CENTRE };

static Vec3 geometry(const char *header, size_t triple) {
    const char *at = header + AT_GEOMETRY + 12 * triple;
    return (Vec3){scalar_read(at, SCALAR_F32, ENDIAN_BIG),
                  scalar_read(at + 4, SCALAR_F32, ENDIAN_BIG),
                  scalar_read(at + 8, SCALAR_F32, ENDIAN_BIG)};
}

static bool find_type(ScalarType *type, const char *header, Error *err) {
    static const struct {
        int code;
        ScalarType type;
    } types[] = {
        {0, SCALAR_U8}, {1, SCALAR_I32}, {3, SCALAR_F32}, {4, SCALAR_I16}, {10, SCALAR_U16}};
    int code = (int)scalar_read(header + AT_TYPE, SCALAR_I32, ENDIAN_BIG);
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (types[i].code == code) {
            *type = types[i].type;
            return true;
        }
    return FAIL(err, "its voxels have MGH type %d, which is unknown: save the labels as integers",
                code);
}

static bool set_grid(VolumeReader *reader, const char *header, Error *err) {
    Volume *volume = reader->volume;
    volume->oriented = scalar_read(header + AT_GEOMETRY_IS_GOOD, SCALAR_I16, ENDIAN_BIG) > 0;
    // FreeSurfer takes a file without geometry for coronal slices of 1 mm cubes.
    Grid grid = {.axes = {{{-1, 0, 0}, {0, 0, 1}, {0, -1, 0}}}};
    if (volume->oriented)
        grid = (Grid){mat3_from_columns(geometry(header, X_AXIS), geometry(header, Y_AXIS),
                                        geometry(header, Z_AXIS)),
                      geometry(header, CENTRE)};
    Vec3 sizes = volume->oriented ? geometry(header, VOXEL_SIZES) : (Vec3){1, 1, 1};
    if (!reader_set_grid(reader, grid, sizes, err))
        return false;
    volume->unit = unit_named("mm");
    volume->of_freesurfer = true;
    volume->in_ras = volume->oriented;
    reader_compare_sizes(reader, volume->oriented ? "matrix" : "lack of geometry",
                         voxel_sizes_of(volume->grid.axes), "spacing",
                         geometry(header, VOXEL_SIZES), "--spacing");
    const int *size = volume->labels.size;
    volume->grid.origin =
        grid_point(&volume->grid, vec3_scale((Vec3){size[0], size[1], size[2]}, -0.5));
    return true;
}

static bool mgh_open(VolumeReader *reader, Input *input, Error *err) {
    char header[HEADER_BYTES];
    if (!reader_peek_header(header, HEADER_BYTES, input, err))
        return false;
    double sizes[4];
    for (size_t k = 0; k < 4; k++)
        sizes[k] = scalar_read(header + AT_SIZES + 4 * k, SCALAR_I32, ENDIAN_BIG);
    reader->endian = ENDIAN_BIG;
    return find_type(&reader->type, header, err) && reader_set_axes(reader, sizes, "xyz", 4, err) &&
           set_grid(reader, header, err) && reader_use_raw(reader, input, HEADER_BYTES, err);
}

// FreeSurfer stores them as a row, which it may fold along the third axis.
bool mgh_holds_values(Input *input) {
    size_t available;
    const char *header = input_peek(input, HEADER_BYTES, &available);
    return available >= HEADER_BYTES && (scalar_bits(header + AT_SIZES, 4, ENDIAN_BIG) == 1 ||
                                         scalar_bits(header + AT_SIZES + 4, 4, ENDIAN_BIG) == 1);
}

static bool mgh_read_values(Scan scan, const SignalFile *signal, Buffer *numbers, Error *err) {
    (void)signal;
    Values values = {scan, .binary = true, .endian = ENDIAN_BIG};
    size_t count = 1, frames = scalar_bits(scan.at + AT_SIZES + 12, 4, ENDIAN_BIG);
    for (size_t k = 0; k < 3; k++)
        count *= scalar_bits(scan.at + AT_SIZES + 4 * k, 4, ENDIAN_BIG);
    if (frames > 1)
        return FAIL(err, "it has %zu frames of %zu values: save the one that is meant", frames,
                    count);
    values.scan.at += HEADER_BYTES;
    return find_type(&values.type, scan.at, err) && values_append(&values, count, numbers, err);
}

// MGH has no magic but its version, 1, in whose middle bytes a recent FreeSurfer puts an
// intent. The three sizes that follow it are small and not zero.
static bool mgh_recognize(Scan head) {
    if (scan_left(&head) < AT_TYPE + 4 || head.start[0] != 0 || head.start[3] != 1)
        return false;
    for (size_t k = 0; k < 3; k++) {
        uint64_t size = scalar_bits(head.start + AT_SIZES + 4 * k, 4, ENDIAN_BIG);
        if (size == 0 || size >= 1 << 24)
            return false;
    }
    return true;
}

const Format FORMAT_MGH = {
    .kind = FORMAT_VOLUME,
    .name = "mgh",
    .title = "MGH",
    .suffixes = {".mgh", ".mgz"},
    .recognize = mgh_recognize,
    .open_volume = mgh_open,
    .read_values = mgh_read_values,
};
