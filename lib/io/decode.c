#include "io/decode.h"

#include "io/refusal.h"
#include "io/signal_file.h"
#include "io/text.h"
#include "mesh/preflight.h"
#include "stage/stages.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/vertex_signals.h"

#include <string.h>

// Every format shows itself within so many bytes.
enum { HEAD_BYTES = 1 << 24 };

// A huge file of no known format is refused without unpacking the rest.
static bool load(Input *input, const char *path, Buffer *bytes, Error *err) {
    const Format *volume = format_recognize_volume(input, input_is_folder(input) ? path : NULL);
    if (volume && volume->title)
        return FAIL(err, "this is a volume (%s), not a surface: run sh-mesh on it first",
                    volume->title);
    if (input_is_folder(input))
        return refuse_folder(path, err);
    bool is_long = input_append(input, bytes, HEAD_BYTES) == HEAD_BYTES;
    if (is_long && !text_is_utf16(bytes) && !format_may_start(scan_buffer(bytes)))
        return refuse_file(scan_buffer(bytes), path, err);
    if (is_long && !input_slurp(input, bytes, err))
        return false;
    return input_ok(input, err) && text_decode(bytes, NULL, err);
}

static bool read_mesh(Scan scan, const Format *format, MeshFile *file, Error *err) {
    Scan whole = scan;
    if (!format->read_mesh(&scan, file, err) || !mesh_file_check(file, err))
        return false;
    marks_read(&file->marks, whole);
    return true;
}

static bool warn_if_open(Record *record, Error *err) {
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

// Signals go by the file's own numbers. The points after those are the centres of polygons.
static bool add_signals(Record *record, const Origin *origin, size_t stored, Error *err) {
    SCOPED_POOL(scratch);
    const Array *points = record_array(record, "points"), *faces = record_array(record, "faces");
    Mesh mesh = {points->rows, faces->rows, points->data, faces->data};
    if (!record_attach_signals(record, origin, stored, err))
        return false;
    if (stored == (size_t)mesh.vertex_count)
        return true;
    int *numbers = POOL_RAW(scratch, int, mesh.vertex_count);
    for (int v = 0; numbers && v < mesh.vertex_count; v++)
        numbers[v] = (size_t)v < stored ? v : -1;
    return numbers ? record_mend_mesh(record, &mesh, numbers, err) : out_of_memory(err);
}

bool decode_mesh_file(Input *input, MeshFile *file, Error *err) {
    SCOPED_BUFFER(bytes);
    if (!load(input, file->path, bytes, err))
        return false;
    const Format *format = format_recognize(scan_buffer(bytes));
    if (!format || format->kind != FORMAT_MESH)
        return FAIL(err, "this is not a mesh file");
    return read_mesh(scan_buffer(bytes), format, file, err);
}

bool decode_file(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err) {
    const DecodeOptions *options = context;
    SCOPED_BUFFER(bytes);
    if (!load(input, origin->path, bytes, err))
        return false;
    const Format *format = format_recognize(scan_buffer(bytes));
    if (origin->encoding && (!format || format->is_table)) { // no other format holds names
        if (!text_decode(bytes, origin->encoding, err))
            return false;
        format = format_recognize(scan_buffer(bytes));
    }
    Scan scan = scan_buffer(bytes);
    if (!format)
        return refuse_file(scan, origin->path, err);
    if (format->read_shapes) {
        if (!format->read_shapes(bytes, origin, records, err))
            return false;
        warn_if_cut_short(scan_buffer(bytes), &records->items[records->count - 1]);
        return true;
    }

    Record *record = record_list_add(records, origin->name);
    if (!record)
        return out_of_memory(err);
    if (format->read_shape) {
        record_set(record, "map", UNKNOWN_MAP);
        warn_if_cut_short(scan, record);
        return format->read_shape(&scan, record, err) && record_ok(record, err);
    }
    SCOPED(mesh_file_clear)
    MeshFile file = {.path = origin->path, .allows_non_finite = options && options->repairing};
    if (!read_mesh(scan, format, &file, err))
        return false;
    buffer_clear(bytes);
    size_t stored = mesh_file_vertex_count(&file);
    if (!mesh_file_to_record(&file, record, err) || !add_signals(record, origin, stored, err))
        return false;
    if (options && options->as_stored)
        return true;
    return record_tidy_mesh(record, err) && (!file.ends_abruptly || warn_if_open(record, err));
}
