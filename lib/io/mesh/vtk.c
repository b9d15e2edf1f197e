// Legacy VTK, versions 1.0 to 5.1: POLYDATA, and an UNSTRUCTURED_GRID of surface cells.
#include "io/format.h"

#include "io/mesh/sink.h"
#include "io/mesh/vtk_cells.h"

#include <string.h>

static bool vtk_recognize(Scan scan) {
    while (scan_at_line_end(&scan) && scan_left(&scan) && *scan.at != '#')
        scan_line(&scan);
    return scan_prefix(&scan, "# vtk DataFile");
}

static bool next_keyword(Scan *scan, const char *keyword) {
    Scan ahead = *scan;
    if (!scan_more(&ahead) || !scan_keyword(&ahead, keyword))
        return false;
    *scan = ahead;
    return true;
}

static bool expect_keyword(Scan *scan, const char *keyword, Error *err) {
    scan_more(scan);
    return scan_keyword(scan, keyword) || EXPECTED(scan, err, "%s", keyword);
}

static bool scan_size(Scan *scan, size_t *size, Error *err) {
    long long value;
    if (!scan_integer(scan, &value) || value < 0 || value > UINT32_MAX)
        return EXPECTED(scan, err, "a count of at most %u", UINT32_MAX);
    *size = (size_t)value;
    return true;
}

static void start_data(Values *body, ScalarType type) {
    body->type = type;
    if (body->binary)
        scan_line(&body->scan);
}

static bool start_typed_data(Values *body, Error *err) {
    ScalarType type;
    if (!scan_scalar_type(&body->scan, &type, err))
        return false;
    start_data(body, type);
    return true;
}

// Returns the data that starts here in *part, and moves the body past it.
static bool take(Values *body, size_t count, Values *part, const char *what, Error *err) {
    *part = *body;
    if (!values_skip(body, count))
        return LACKING(body, err, "all %zu numbers of %s", count, what);
    part->scan.end = body->scan.at;
    return true;
}

// It ends with an empty line. But each of the array's components has a line for its name, even if
// that is empty.
static void skip_metadata(Scan *scan, size_t components) {
    if (!next_keyword(scan, "METADATA"))
        return;
    do {
        if (scan_keyword(scan, "COMPONENT_NAMES"))
            for (size_t i = 0; i < components && scan_left(scan); i++)
                scan_line(scan);
        scan_line(scan);
    } while (!scan_at_line_end(scan));
}

// In binary, the top two bits of a string's first byte tell how many bytes its length has.
static bool skip_strings(Values *body, size_t count, Error *err) {
    Scan *scan = &body->scan;
    scan_line(scan);
    for (size_t i = 0; i < count; i++) {
        size_t width = scan_left(scan) ? 8U >> ((unsigned char)*scan->at >> 6) : 1;
        if (scan_left(scan) < (body->binary ? width : 1))
            return EXPECTED(scan, err, "the strings of a FIELD");
        if (!body->binary) {
            scan_line(scan);
            continue;
        }
        uint64_t length = scalar_bits(scan->at, width, ENDIAN_BIG) & ~(3ULL << (8 * width - 2));
        scan->at += width + length < scan_left(scan) ? width + length : scan_left(scan);
    }
    return true;
}

// An array of `tuples` rows. It becomes signals, unless those are NULL.
typedef struct {
    Word name;
    size_t components, tuples;
    FileSignals *signals;
} DataArray;

// A blank in a name is written as %20.
static bool take_array(Values *body, DataArray array, Error *err) {
    SCOPED_BUFFER(name);
    Values values;
    if (!take(body, array.components * array.tuples, &values, "a FIELD", err))
        return false;
    if (!array.signals || array.name.length == 0)
        return true;
    for (Scan at = scan_start(array.name.text, array.name.length); scan_left(&at);)
        buffer_add(name, scan_prefix(&at, "%20") ? " " : at.at++, 1);
    file_signals_read(array.signals, (Word){name->data ? name->data : "", name->size}, values,
                      array.components, 0, array.tuples);
    return buffer_ok(name, err);
}

static bool read_typed_array(Values *body, DataArray array, Error *err) {
    size_t count = array.components * array.tuples;
    if (scan_keyword(&body->scan, "string"))
        return skip_strings(body, count, err);
    if (scan_keyword(&body->scan, "bit")) {
        start_data(body, SCALAR_U8);
        count = body->binary ? count / 8 + (count % 8 > 0) : count;
        return take(body, count, &(Values){0}, "a FIELD", err);
    }
    return start_typed_data(body, err) && take_array(body, array, err);
}

// Its arrays of `vertices` rows become signals, unless those are NULL.
static bool read_field(Values *body, FileSignals *signals, size_t vertices, Error *err) {
    Scan *scan = &body->scan;
    size_t arrays, components, tuples;
    scan_word(scan);
    if (!scan_size(scan, &arrays, err))
        return false;
    for (size_t i = 0; i < arrays; i++) {
        scan_more(scan);
        Word name = scan_word(scan);
        if (word_is(name, "NULL_ARRAY"))
            continue;
        if (!scan_size(scan, &components, err) || !scan_size(scan, &tuples, err))
            return false;
        DataArray array = {name, components, tuples, tuples == vertices ? signals : NULL};
        if (!read_typed_array(body, array, err))
            return false;
        skip_metadata(scan, components);
    }
    return true;
}

static bool read_points(Values *body, MeshFile *file, Error *err) {
    long long count;
    if (!scan_integer(&body->scan, &count))
        return EXPECTED(&body->scan, err, "the number of points");
    if (!mesh_file_check_counts(count, 0, err) || !start_typed_data(body, err) ||
        !mesh_file_read_points(file, body, (size_t)count, err))
        return false;
    skip_metadata(&body->scan, 3);
    return true;
}

// Version 5 stores offsets, from a leading 0, and then the corners.
static bool locate_cells(Values *body, VtkCells *cells, Error *err) {
    Scan *scan = &body->scan;
    size_t size;
    *cells = (VtkCells){0};
    if (!scan_size(scan, &cells->count, err) || !scan_size(scan, &size, err) ||
        !mesh_file_check_counts(0, (long long)cells->count, err))
        return false;
    cells->has_ends = next_keyword(scan, "OFFSETS");
    if (!cells->has_ends) {
        start_data(body, SCALAR_I32);
        return take(body, size, &cells->corners, "the cells", err);
    }
    if (!start_typed_data(body, err) || !take(body, cells->count, &cells->ends, "OFFSETS", err))
        return false;
    cells->count -= values_skip(&cells->ends, 1);
    skip_metadata(scan, 1);
    return expect_keyword(scan, "CONNECTIVITY", err) && start_typed_data(body, err) &&
           take(body, size, &cells->corners, "CONNECTIVITY", err);
}

static bool locate_types(Values *body, VtkCells *cells, Error *err) {
    size_t count;
    skip_metadata(&body->scan, 1);
    if (!expect_keyword(&body->scan, "CELL_TYPES", err) || !scan_size(&body->scan, &count, err))
        return false;
    start_data(body, SCALAR_I32);
    return take(body, count, &cells->types, "CELL_TYPES", err);
}

static bool read_section(Values *body, MeshFile *file, Error *err) {
    Scan *scan = &body->scan;
    VtkCells cells;
    if (scan_keyword(scan, "POINTS"))
        return read_points(body, file, err);
    if (scan_keyword(scan, "FIELD"))
        return read_field(body, NULL, 0, err);
    if (scan_keyword(scan, "VERTICES") || scan_keyword(scan, "LINES"))
        return locate_cells(body, &cells, err);
    if (scan_keyword(scan, "CELLS"))
        return locate_cells(body, &cells, err) && locate_types(body, &cells, err) &&
               vtk_add_cells(file, cells, err);
    bool strips = scan_keyword(scan, "TRIANGLE_STRIPS");
    if (!strips && !scan_keyword(scan, "POLYGONS"))
        return EXPECTED(scan, err, "a section such as POINTS or POLYGONS");
    if (!locate_cells(body, &cells, err))
        return false;
    cells.type = strips ? VTK_STRIP : VTK_POLYGON;
    return vtk_add_cells(file, cells, err);
}

static bool read_scalars(Values *body, DataArray array, Error *err) {
    Scan *scan = &body->scan;
    ScalarType type;
    if (!scan_scalar_type(scan, &type, err) ||
        (!scan_at_line_end(scan) && !scan_size(scan, &array.components, err)))
        return false;
    if (next_keyword(scan, "LOOKUP_TABLE"))
        scan_word(scan);
    start_data(body, type);
    return take_array(body, array, err);
}

// Normals and tables of colours say nothing of the surface, and are passed over.
static bool read_attribute(Values *body, FileSignals *signals, size_t tuples, Error *err) {
    Scan *scan = &body->scan;
    if (scan_keyword(scan, "FIELD"))
        return read_field(body, signals, tuples, err);
    Word kind = scan_word(scan);
    DataArray array = {scan_word(scan), 1, tuples, word_is(kind, "NORMALS") ? NULL : signals};
    if (word_is(kind, "SCALARS"))
        return read_scalars(body, array, err);
    if (word_is_among(kind, "COLOR_SCALARS|LOOKUP_TABLE|TEXTURE_COORDINATES") &&
        !scan_size(scan, &array.components, err))
        return false;
    if (word_is(kind, "LOOKUP_TABLE"))
        array = (DataArray){.components = 4, .tuples = array.components};
    if (word_is_among(kind, "COLOR_SCALARS|LOOKUP_TABLE")) {
        start_data(body, SCALAR_U8);
        return take_array(body, array, err);
    }
    if (word_is_among(kind, "VECTORS|NORMALS"))
        array.components = 3;
    if (word_is_among(kind, "TENSORS|TENSORS6"))
        array.components = word_is(kind, "TENSORS") ? 9 : 6;
    return read_typed_array(body, array, err);
}

static bool read_attributes(Values *body, MeshFile *file, Error *err) {
    Scan *scan = &body->scan;
    FileSignals *signals = NULL;
    size_t tuples = 0;
    while (scan_more(scan)) {
        bool of_points = scan_keyword(scan, "POINT_DATA");
        if (of_points || scan_keyword(scan, "CELL_DATA")) {
            if (!scan_size(scan, &tuples, err) ||
                (of_points && tuples != mesh_file_vertex_count(file)))
                return FAIL(err, "the count of the attributes is wrong");
            signals = of_points ? &file->signals : NULL;
        } else if (!read_attribute(body, signals, tuples, err)) {
            return false;
        }
        skip_metadata(scan, 1);
    }
    return true;
}

static bool starts_attributes(Scan scan) {
    return scan_keyword(&scan, "POINT_DATA") || scan_keyword(&scan, "CELL_DATA");
}

// All between the first line and the encoding, since editors add and drop empty lines.
static Word take_title(Scan *scan) {
    while (!scan_prefix(scan, "#") && scan_left(scan))
        scan->at++;
    scan_line(scan);
    Word title = {scan->at, 0};
    for (Scan line = *scan; scan_left(scan); line = *scan) {
        if ((scan_keyword(&line, "ASCII") || scan_keyword(&line, "BINARY")) &&
            next_keyword(&line, "DATASET"))
            break;
        scan_line(scan);
    }
    title.length = (size_t)(scan->at - title.text);
    return title;
}

// FSL's coordinates are those of an image that is stored left-handed. Only FIRST is sure to use
// them.
static void judge_handedness(Word title, MeshFile *file) {
    Scan words = scan_start(title.text, title.length);
    if (memmem(title.text, title.length, "fslvtkio", strlen("fslvtkio"))) {
        file->mirrored = true;
        file->note =
            "un-mirrored an FSL FIRST mesh, whose coordinates are left-handed: x is now -x";
    } else if (next_keyword(&words, "surface") && next_keyword(&words, "file") &&
               !scan_more(&words)) {
        file->marks.handedness_unknown = true;
        file->note = "the title is that of FSL's tools, whose coordinates are mostly left-handed, "
                     "so the handedness is unknown";
    }
}

static bool vtk_read(Scan *scan, MeshFile *file, Error *err) {
    Word title = take_title(scan);
    if (!mesh_file_check_alone(scan, "# vtk DataFile", err))
        return false;
    judge_handedness(title, file);
    Values body = {.binary = next_keyword(scan, "BINARY"), .endian = ENDIAN_BIG};
    if (!body.binary && !next_keyword(scan, "ASCII"))
        return EXPECTED(scan, err, "ASCII or BINARY, and then DATASET");
    next_keyword(scan, "DATASET");
    Word dataset = scan_word(scan);
    if (!word_is(dataset, "POLYDATA") && !word_is(dataset, "UNSTRUCTURED_GRID"))
        return FAIL(err,
                    "this VTK file holds %.*s, not a surface: save a label image as NIfTI or NRRD "
                    "for sh-mesh",
                    WORD_SHOWN(dataset));
    body.scan = *scan;
    scan = &body.scan;
    while (scan_more(scan) && !starts_attributes(*scan)) {
        if (!read_section(&body, file, err))
            return false;
        skip_metadata(scan, 1);
    }
    if (read_attributes(&body, file, err))
        return true;
    file->signals.incomplete = true;
    return !is_out_of_memory(err);
}

// The first column is the SCALARS, by which viewers colour the surface. VTK's reader skips any
// further SCALARS unless asked, so the others are a FIELD.
static void vtk_write(const Output *output, const VertexData *data) {
    Buffer *out = output->out;
    const Sink *sink = &(Sink){out, output->encoding == ENCODING_BINARY, ENDIAN_BIG};
    const Mesh *mesh = &data->mesh;
    const char *after_data = sink->binary ? "\n" : "";
    buffer_printf(out, "# vtk DataFile Version 3.0\n%s\n%s\nDATASET POLYDATA\nPOINTS %d double\n",
                  data->title.text, sink->binary ? "BINARY" : "ASCII", mesh->vertex_count);
    sink_points(sink, mesh, SCALAR_F64);
    buffer_printf(out, "%sPOLYGONS %d %d\n", after_data, mesh->face_count, 4 * mesh->face_count);
    sink_counted_faces(sink, mesh, SCALAR_I32);
    buffer_text(out, after_data);
    for (int column = 0; column < data->column_count; column++) {
        const char *name = data->columns[column].name;
        if (column == 1)
            buffer_printf(out, "FIELD FieldData %d\n", data->column_count - 1);
        if (column == 0)
            buffer_printf(out, "POINT_DATA %d\nSCALARS %s double\nLOOKUP_TABLE default\n",
                          mesh->vertex_count, name);
        else
            buffer_printf(out, "%s 1 %d double\n", name, mesh->vertex_count);
        sink_column(sink, data, column, SCALAR_F64);
        buffer_text(out, after_data);
    }
}

const Format FORMAT_VTK = {
    .kind = FORMAT_MESH,
    .name = "vtk",
    .title = "VTK",
    .suffixes = {".vtk"},
    .holds_columns = true,
    .recognize = vtk_recognize,
    .read_mesh = vtk_read,
    .write_mesh = vtk_write,
};
