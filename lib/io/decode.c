#include "io/decode.h"

#include "io/coef/coef_formats.h"
#include "io/foreign.h"
#include "io/mesh/mesh_formats.h"
#include "io/table/sheet.h"
#include "io/unicode.h"
#include "io/volume/volume_format.h"
#include "mesh/preflight.h"
#include "stage/tidy.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <string.h>

// Every format shows itself within so many bytes, and our own comment within fewer.
enum { TELLING_BYTES = 1 << 24, COMMENT_BYTES = 512 };

static bool refuse(Scan scan, Error *err) {
    const char *advice = foreign_advice(scan);
    if (advice)
        return FAIL(err, "this is %s", advice);
    if (sheet_recognize(scan.at, scan_left(&scan), (const char *[]){"path", NULL}))
        return FAIL(err, "this is a list of files: give it after --from");
    if (!scan_more(&scan))
        return FAIL(err, "the file is empty, but for blanks and comments");
    return FAIL(
        err,
        "the format is not known: it is no stream or table of coefficients, no mesh in OFF, OBJ, "
        "STL, PLY, VTK, VTP, GIFTI, FreeSurfer or BYU, and no NIfTI, MGH, NRRD or TIFF volume");
}

static CoefReader coef_format_reader(Scan scan) {
    return spharm_recognize(scan) ? spharm_read : shtools_recognize(scan) ? shtools_read : NULL;
}

// A huge file of no known format is refused without unpacking the rest.
static bool load(Input *input, Buffer *bytes, Error *err) {
    VolumeFormat volume = volume_recognize(input);
    if (volume != VOLUME_NONE)
        return FAIL(err, "this is a volume (%s), not a surface: run sh-mesh on it first",
                    volume_format_name(volume));
    if (input_append(input, bytes, TELLING_BYTES) < TELLING_BYTES)
        return input_ok(input, err) && unicode_from_utf16(bytes, err);
    Scan head = scan_start(bytes->data, bytes->size);
    if (!unicode_is_utf16(bytes) && !stl_may_go_on(head) && !mesh_format_reader(head) &&
        !coef_table_recognize(head) && !coef_format_reader(head))
        return refuse(head, err);
    return input_slurp(input, bytes, err) && unicode_from_utf16(bytes, err);
}

static bool has_handedness_mark(Scan scan) {
    size_t size = scan_left(&scan) < COMMENT_BYTES ? scan_left(&scan) : COMMENT_BYTES;
    return memmem(scan.at, size, HANDEDNESS_MARK, strlen(HANDEDNESS_MARK)) ||
           memmem(scan.end - size, size, HANDEDNESS_MARK, strlen(HANDEDNESS_MARK));
}

static bool read_mesh(Scan scan, MeshReader read, MeshFile *file, Error *err) {
    bool marked = has_handedness_mark(scan);
    bool ok = read(&scan, file, err) && mesh_file_check(file, err);
    file->handedness_unknown |= marked;
    return ok;
}

static bool warn_if_torn(Record *record, Error *err) {
    Mesh mesh;
    if (record_get_mesh(record, &mesh, err) && mesh_preflight(&mesh, err))
        return true;
    if (is_out_of_memory(err))
        return false;
    record_warn(record, "the file ends abruptly and its surface is not whole: it may be cut off");
    return true;
}

// The length of the number that ends at `end`.
static size_t trailing_number(const char *start, const char *end) {
    const char *at = end;
    while (at > start && at[-1] && strchr("0123456789.+-eE", at[-1]))
        at--;
    return (size_t)(end - at);
}

// A file that is cut off within its last number still parses. That number is then a short one.
static void warn_if_cut_short(Scan scan, Record *record) {
    const char *above = memrchr(scan.start, '\n', (size_t)(scan.end - scan.start));
    if (!above || !scan_ends_in_number(&scan))
        return;
    above -= above > scan.start && above[-1] == '\r';
    if (2 * trailing_number(scan.start, scan.end) < trailing_number(scan.start, above))
        record_warn(record,
                    "the last number is short and has no line end: the file may be cut off");
}

bool decode_mesh_file(Input *input, MeshFile *file, Error *err) {
    SCOPED_BUFFER(bytes);
    if (!load(input, bytes, err))
        return false;
    Scan scan = scan_start(bytes->data, bytes->size);
    MeshReader read = mesh_format_reader(scan);
    return read ? read_mesh(scan, read, file, err) : FAIL(err, "this is not a mesh file");
}

bool decode_file(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err) {
    const DecodeOptions *options = context;
    SCOPED_BUFFER(bytes);
    if (!load(input, bytes, err))
        return false;
    Scan scan = scan_start(bytes->data, bytes->size);
    MeshReader mesh_reader = foreign_advice(scan) ? NULL : mesh_format_reader(scan);
    if (!mesh_reader && coef_table_recognize(scan)) {
        if (!coef_table_read(bytes, origin, records, err))
            return false;
        warn_if_cut_short(scan_start(bytes->data, bytes->size),
                          &records->items[records->count - 1]);
        return true;
    }
    CoefReader coef_reader = mesh_reader ? NULL : coef_format_reader(scan);
    if (!mesh_reader && !coef_reader)
        return refuse(scan, err);

    Record *record = record_list_add(records);
    if (!record)
        return out_of_memory(err);
    record_set_name(record, origin->name);
    if (coef_reader) {
        record_set(record, "map", UNKNOWN_MAP);
        warn_if_cut_short(scan, record);
        return coef_reader(&scan, record, err) && record_ok(record, err);
    }
    SCOPED(mesh_file_clear)
    MeshFile file = {.path = origin->path, .allows_non_finite = options && options->repairing};
    if (!read_mesh(scan, mesh_reader, &file, err))
        return false;
    buffer_clear(bytes);
    return mesh_file_to_record(&file, record, err) &&
           ((options && options->as_stored) ||
            (record_tidy_mesh(record, err) && (!file.ends_abruptly || warn_if_torn(record, err))));
}
