// NIfTI-1 and -2, as one file or a .hdr/.img pair, and Analyze 7.5, whose header NIfTI-1 extends.
#include "io/volume/raw.h"

#include "base/limits.h"
#include "io/units.h"
#include "io/volume/nifti_names.h"

#include <limits.h>
#include <stdio.h>
#include <sys/param.h>
#include <unistd.h>

enum { NIFTI_1_BYTES = 348, NIFTI_2_BYTES = 540, EXTENSION_FLAG_BYTES = 4, NIFTI_AXES = 7 };
enum { MAX_EXTENSION_BYTES = 1 << 24 };
enum { TIME_SERIES = 2001, AT_ANALYZE_UNIT = 56 };

typedef struct {
    int at;
    ScalarType type;
} Place;

// `scaling` is the slope and intercept, `codes` those of the qform and sform, and `quaternion` is
// followed by the qform's offset.
typedef struct {
    int size, magic;
    Place datatype, intent, dim, pixdim, vox_offset, scaling, units, codes, quaternion, srow;
} Layout;

static const Layout nifti_1 = {
    NIFTI_1_BYTES,
    344,
    .datatype = {70, SCALAR_I16},
    .intent = {68, SCALAR_I16},
    .dim = {40, SCALAR_I16},
    .pixdim = {76, SCALAR_F32},
    .vox_offset = {108, SCALAR_F32},
    .scaling = {112, SCALAR_F32},
    .units = {123, SCALAR_U8},
    .codes = {252, SCALAR_I16},
    .quaternion = {256, SCALAR_F32},
    .srow = {280, SCALAR_F32},
};

static const Layout nifti_2 = {
    NIFTI_2_BYTES,
    4,
    .datatype = {12, SCALAR_I16},
    .intent = {504, SCALAR_I32},
    .dim = {16, SCALAR_I64},
    .pixdim = {104, SCALAR_F64},
    .vox_offset = {168, SCALAR_I64},
    .scaling = {176, SCALAR_F64},
    .units = {500, SCALAR_U32},
    .codes = {344, SCALAR_I32},
    .quaternion = {352, SCALAR_F64},
    .srow = {400, SCALAR_F64},
};

typedef struct {
    char bytes[NIFTI_2_BYTES];
    const Layout *layout;
    Endian endian;
    bool analyze, paired;
} Header;

static double number(const Header *header, Place place, size_t index) {
    return scalar_read(header->bytes + place.at + index * scalar_size(place.type), place.type,
                       header->endian);
}

static Vec3 vector(const Header *header, Place place, size_t first, size_t stride) {
    return (Vec3){number(header, place, first), number(header, place, first + stride),
                  number(header, place, first + 2 * stride)};
}

// Consumes nothing.
static bool peek_header(Header *header, Input *input, Error *err) {
    if (!reader_peek_header(header->bytes, NIFTI_1_BYTES, input, err))
        return false;
    header->endian = header->bytes[0] ? ENDIAN_LITTLE : ENDIAN_BIG;
    uint64_t size = scalar_bits(header->bytes, 4, header->endian);
    if (size != NIFTI_1_BYTES && size != NIFTI_2_BYTES)
        return FAIL(err, "its .hdr file is no NIfTI or Analyze header");
    header->layout = size == NIFTI_1_BYTES ? &nifti_1 : &nifti_2;
    const char *magic = header->bytes + header->layout->magic;
    header->analyze = magic[0] != 'n' || (magic[1] != '+' && magic[1] != 'i') || magic[3] != '\0';
    header->paired = header->analyze || magic[1] == 'i';
    return reader_peek_header(header->bytes, size, input, err);
}

static bool set_type(VolumeReader *reader, const Header *header, Error *err) {
    static const int codes[] = {
        [SCALAR_I8] = 256, [SCALAR_U8] = 2,    [SCALAR_I16] = 4,    [SCALAR_U16] = 512,
        [SCALAR_I32] = 8,  [SCALAR_U32] = 768, [SCALAR_I64] = 1024, [SCALAR_U64] = 1280,
        [SCALAR_F32] = 16, [SCALAR_F64] = 64};
    reader->endian = header->endian;
    double slope = number(header, header->layout->scaling, 0);
    double intercept = number(header, header->layout->scaling, 1);
    if (isfinite(slope) && slope != 0) {
        reader->slope = slope;
        reader->intercept = isfinite(intercept) ? intercept : 0;
    }
    int code = (int)number(header, header->layout->datatype, 0);
    for (reader->type = SCALAR_I8; reader->type <= SCALAR_F64; reader->type++)
        if (codes[reader->type] == code)
            return true;
    return FAIL(err,
                "its voxels have NIfTI datatype %d, which is colour, complex or unknown: save the "
                "labels as integers",
                code);
}

static bool set_size(VolumeReader *reader, const Header *header, Error *err) {
    double sizes[NIFTI_AXES], count = number(header, header->layout->dim, 0);
    if (count < 1 || count > NIFTI_AXES)
        return FAIL(err, "the header is damaged: it declares %.0f dimensions", count);
    for (size_t k = 0; k < NIFTI_AXES; k++) {
        sizes[k] = number(header, header->layout->dim, k + 1);
        if (k >= 3 && sizes[k] == 0) // as old programs leave an axis that they do not use
            sizes[k] = 1;
    }
    if (!reader_set_axes(reader, sizes, "xyz?c", (int)count, err))
        return false;
    // With no fourth axis, the series can only run along the third.
    bool is_series = !header->analyze && number(header, header->layout->intent, 0) == TIME_SERIES;
    return !is_series || count > 3 || reader_refuse_flat("time", err);
}

static Grid sform(const Header *header) {
    Place rows = header->layout->srow;
    return (Grid){mat3_from_columns(vector(header, rows, 0, 4), vector(header, rows, 1, 4),
                                    vector(header, rows, 2, 4)),
                  vector(header, rows, 3, 4)};
}

// With unit axes.
static Grid qform(const Header *header) {
    Vec3 v = vector(header, header->layout->quaternion, 0, 1);
    double square = 1 - vec3_dot(v, v); // of a half turn, only rounding is left
    Grid grid = {mat3_from_quaternion(square > 1e-7 ? sqrt(square) : 0, v),
                 vector(header, header->layout->quaternion, 3, 1)};
    if (number(header, header->layout->pixdim, 0) < 0)
        for (int row = 0; row < 3; row++)
            grid.axes.at[row][2] *= -1;
    return grid;
}

// The qform takes its voxel size from pixdim. Without one, pixdim is often left at ones.
static void check_sform(VolumeReader *reader, const Header *header, bool has_qform) {
    Vec3 used = voxel_sizes_of(sform(header).axes);
    Vec3 pixdim = vector(header, header->layout->pixdim, 1, 1);
    if (reader->options->matrix == MATRIX_SFORM)
        return;
    if (has_qform)
        reader_compare_sizes(reader, "sform", used, "qform", pixdim, "--transform");
    else if (pixdim.x != 1 || pixdim.y != 1 || pixdim.z != 1)
        reader_compare_sizes(reader, "sform", used, "pixdim", pixdim, "--spacing");
}

static bool set_grid(VolumeReader *reader, const Header *header, Error *err) {
    bool has_qform = !header->analyze && number(header, header->layout->codes, 0) > 0;
    bool has_sform = !header->analyze && number(header, header->layout->codes, 1) > 0;
    NiftiMatrix choice = reader->options->matrix;
    reader->volume->oriented = has_qform || has_sform;
    reader->volume->in_ras = reader->volume->oriented;
    if (has_qform && has_sform && choice == MATRIX_DEFAULT &&
        mat3_det(sform(header).axes) * mat3_det(qform(header).axes) < 0)
        return FAIL(err, "its sform and its qform are mirror images, so left and right are in "
                         "doubt: say which is true with --transform sform or --transform qform");
    if (has_qform != has_sform && choice == (has_sform ? MATRIX_QFORM : MATRIX_SFORM))
        reader->volume->warning = "the file lacks the matrix that --transform names, so its other "
                                  "one was used";
    if (has_sform && !(has_qform && choice == MATRIX_QFORM)) {
        check_sform(reader, header, has_qform);
        return reader_set_grid(reader, sform(header), (Vec3){1, 1, 1}, err) ||
               (has_qform && FAIL_AGAIN(err, "%s, or try --transform qform", err->message));
    }
    return reader_set_grid(reader, has_qform ? qform(header) : (Grid){.axes = MAT3_IDENTITY},
                           vector(header, header->layout->pixdim, 1, 1), err);
}

static Unit stated_unit(const Header *header) {
    enum { SPACE_BITS = 7 };
    static const char *const names[SPACE_BITS + 1] = {NULL, "m", "mm", "um"};
    if (!header->analyze)
        return unit_named(names[(uint32_t)number(header, header->layout->units, 0) & SPACE_BITS]);
    const char *text = header->bytes + AT_ANALYZE_UNIT;
    return unit_parse((Word){text, strnlen(text, 4)});
}

// The other file of the pair that path is the header or the image of.
static Input *open_partner(const char *path, Error *err) {
    static const char *const endings[2][4] = {{".img", ".img.gz", ".IMG", ".IMG.GZ"},
                                              {".hdr", ".hdr.gz", ".HDR", ".HDR.GZ"}};
    bool is_image = path_has_suffix(path, ".img");
    if (!is_image && !path_has_suffix(path, ".hdr")) {
        error_set(err, ERROR_OTHER,
                  "this is the header of a .hdr/.img pair: give its path, ending in .hdr");
        return NULL;
    }
    char partner[PATH_MAX + sizeof ".img.gz"];
    for (int i = 3; i >= 0; i--) { // the usual ending last, so that an error names it
        snprintf(partner, sizeof partner, "%.*s%s", (int)path_stem_length(path), path,
                 endings[is_image][i]);
        if (access(partner, F_OK) == 0)
            break;
    }
    // The user's path names it, not the header's bytes, so it may be a link to anywhere.
    return input_open(partner, err);
}

// They lie between the header and `end`. Consumes nothing.
static bool read_extensions(VolumeReader *reader, const Header *header, Input *input, size_t end,
                            Error *err) {
    size_t start = (size_t)header->layout->size, available;
    end = MIN(end, MAX_EXTENSION_BYTES);
    const char *bytes = input_peek(input, end, &available);
    return header->analyze ||
           nifti_names_read(reader, (Scan){bytes, bytes + start, bytes + MIN(end, available)}, err);
}

static bool open_image(VolumeReader *reader, const Header *header, Input *header_input,
                       Input *image, Error *err) {
    double offset = number(header, header->layout->vox_offset, 0);
    if (!(offset >= 0 && offset <= MAX_UNPACKED_BYTES))
        return FAIL(err, "the header is damaged: it puts the voxels at byte %g", offset);
    if (!header->paired)
        offset = fmax(offset, header->layout->size + EXTENSION_FLAG_BYTES);
    reader->volume->unit = stated_unit(header);
    return set_type(reader, header, err) && set_size(reader, header, err) &&
           set_grid(reader, header, err) &&
           read_extensions(reader, header, header_input, header->paired ? SIZE_MAX : (size_t)offset,
                           err) &&
           reader_use_raw(reader, image, (size_t)offset, err);
}

static bool nifti_open(VolumeReader *reader, Input *input, Error *err) {
    Header header;
    if (path_has_suffix(reader->path, ".img")) {
        SCOPED(input_close) Input *partner = open_partner(reader->path, err);
        return partner && peek_header(&header, partner, err) &&
               open_image(reader, &header, partner, input, err);
    }
    if (!peek_header(&header, input, err))
        return false;
    if (!header.paired)
        return open_image(reader, &header, input, input, err);
    reader->other_input = open_partner(reader->path, err);
    return reader->other_input && open_image(reader, &header, input, reader->other_input, err);
}

// The size of the header, 348 or 540, in either byte order.
static bool nifti_recognize(Scan head) {
    return STARTS_WITH(head, "\x5c\x01\0\0") || STARTS_WITH(head, "\0\0\x01\x5c") ||
           STARTS_WITH(head, "\x1c\x02\0\0n") || STARTS_WITH(head, "\0\0\x02\x1cn");
}

const Format FORMAT_NIFTI = {
    .kind = FORMAT_VOLUME,
    .name = "nifti",
    .title = "NIfTI",
    .suffixes = {".nii", ".hdr", ".img"},
    .recognize = nifti_recognize,
    .data_suffix = ".img",
    .open_volume = nifti_open,
};
