// GIFTI: the array of points and the array of triangles, in any encoding, type and order.
#include "io/format.h"

#include "base/base64.h"
#include "base/utf8.h"
#include "io/compress.h"
#include "io/external.h"
#include "io/mesh/sink.h"
#include "io/mesh/vertex_matrix.h"
#include "io/xml.h"
#include "linalg/mat3.h"

#include <string.h>

static bool gifti_recognize(Scan scan) {
    return xml_recognize(scan, "GIFTI");
}

static bool find_array(const XmlElement *root, const char *intent, const XmlElement **found,
                       Error *err) {
    size_t count = 0;
    for (const XmlElement *array = xml_child(root, "DataArray"); array;
         array = xml_find(array->next, "DataArray"))
        if (xml_attribute_is(array, "Intent", intent)) {
            *found = array;
            count++;
        }
    if (count == 0)
        return FAIL(err,
                    "there is no surface in this GIFTI file, which has no %s array: give the "
                    ".surf.gii file that goes with it",
                    intent);
    return count == 1 || FAIL(err, "this GIFTI file has %zu %s arrays: save each surface by itself",
                              count, intent);
}

static bool decode_bytes(const XmlElement *array, Word text, size_t size, const char *path,
                         Buffer *bytes, Error *err) {
    if (xml_attribute_is(array, "Encoding", "ExternalFileBinary|GIFTI_ENCODING_EXTBIN")) {
        size_t offset;
        return xml_size(array, "ExternalFileOffset", &offset, err) &&
               external_read(bytes, path, xml_attribute(array, "ExternalFileName"), offset, size,
                             err);
    }
    bool packed = xml_attribute_is(array, "Encoding", "GZipBase64Binary|GIFTI_ENCODING_B64GZ");
    if (!packed && !xml_attribute_is(array, "Encoding", "Base64Binary|GIFTI_ENCODING_B64BIN"))
        return FAIL(err, "its Encoding \"%.40s\" is not known", xml_attribute(array, "Encoding"));
    SCOPED_BUFFER(inner);
    Buffer *decoded = packed ? inner : bytes;
    if (!base64_decode(decoded, SIZE_MAX, &text.text, text.text + text.length))
        return FAIL(err, "its data is not base64");
    if (!buffer_ok(decoded, err))
        return false;
    if (packed)
        return compress_unpack(bytes, size, inner->data, inner->size, err);
    return bytes->size == size ||
           FAIL(err, "it holds %zu bytes, not the %zu declared: it is cut off or damaged",
                bytes->size, size);
}

static bool open_values(const XmlElement *array, size_t count, const char *path, Buffer *bytes,
                        Values *values, Error *err) {
    const XmlElement *data = xml_child(array, "Data");
    Word text = data ? data->text : (Word){"", 0};
    *values = (Values){.scan = scan_start(text.text, text.length)};
    if (xml_attribute_is(array, "Encoding", "ASCII|GIFTI_ENCODING_ASCII"))
        return true;
    const char *type = xml_attribute(array, "DataType");
    if (!scalar_type_parse(word_of(type), &values->type))
        return FAIL(err, "its DataType \"%.40s\" is not a real number", type);
    if (!decode_bytes(array, text, count * scalar_size(values->type), path, bytes, err))
        return false;
    values->binary = true;
    values->scan = (Scan){bytes->data, bytes->data, bytes->data + bytes->size};
    if (xml_attribute_is(array, "Endian", "BigEndian|GIFTI_ENDIAN_BIG"))
        values->endian = ENDIAN_BIG;
    return true;
}

// Text in column-major order is still written row by row, if it has three numbers to a line.
static bool is_by_columns(const XmlElement *array, Values values) {
    double number;
    int on_first_line = 0;
    if (!values.binary && scan_more(&values.scan))
        while (on_first_line < 4 && scan_number(&values.scan, &number))
            on_first_line++;
    return on_first_line != 3 && xml_attribute_is(array, "ArrayIndexingOrder", "ColumnMajorOrder");
}

static bool add_rows(Values values, size_t rows, bool by_columns, bool of_points, MeshFile *file) {
    Values columns[3] = {values};
    for (int k = 1; k < 3 && by_columns; k++) {
        columns[k] = columns[k - 1];
        if (!values_skip(&columns[k], rows))
            return false;
    }
    for (size_t i = 0; i < rows; i++) {
        double row[3];
        for (int k = 0; k < 3; k++) {
            if (!values_next(&columns[by_columns ? k : 0], &row[k]))
                return false;
            if (!of_points)
                mesh_file_add_corner(file, row[k]);
        }
        if (of_points)
            mesh_file_add_point(file, (Vec3){row[0], row[1], row[2]});
        else
            mesh_file_end_face(file, 3);
    }
    return true;
}

static bool read_rows(const XmlElement *array, bool of_points, MeshFile *file, Error *err) {
    size_t rows, columns;
    if (!xml_size(array, "Dim0", &rows, err) || !xml_size(array, "Dim1", &columns, err) ||
        !mesh_file_check_counts(of_points ? (long long)rows : 0, (long long)rows, err))
        return false;
    if (rows == 0 || columns != 3)
        return FAIL(err, "it has %zu rows of %zu numbers, and a surface needs rows of 3", rows,
                    columns);
    SCOPED_BUFFER(bytes);
    Values values;
    return open_values(array, 3 * rows, file->path, bytes, &values, err) &&
           (add_rows(values, rows, is_by_columns(array, values), of_points, file) ||
            FAIL(err, "it holds fewer than the %zu numbers declared", 3 * rows));
}

static bool read_array(const XmlElement *array, bool of_points, MeshFile *file, Error *err) {
    return read_rows(array, of_points, file, err) ||
           FAIL_AGAIN(err, "the array of %s at line %zu: %s", of_points ? "points" : "triangles",
                      array->line, err->message);
}

static bool is_anatomical(const XmlElement *space) {
    return space && strstr(space->text.text, "NIFTI_XFORM_") &&
           !strstr(space->text.text, "UNKNOWN");
}

static bool read_linear_part(Mat3 *linear, const XmlElement *matrix) {
    if (!matrix)
        return false;
    Values values = {.scan = scan_start(matrix->text.text, matrix->text.length)};
    for (int row = 0; row < 3; row++)
        if (!values_triple(&values, linear->at[row]) || !values_skip(&values, 1))
            return false;
    return true;
}

// NIfTI's anatomical spaces are all RAS, and so is one that is only shifted from them.
static bool is_in_ras(const XmlElement *system) {
    Mat3 linear;
    if (is_anatomical(xml_child(system, "DataSpace")))
        return true;
    if (!is_anatomical(xml_child(system, "TransformedSpace")) ||
        !read_linear_part(&linear, xml_child(system, "MatrixData")))
        return false;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            if (!(fabs(linear.at[row][column] - (row == column)) < 1e-3))
                return false;
    return true;
}

// The points stay as stored, as in other programs; a transform matters only if it mirrors them.
static void judge_handedness(const XmlElement *system, MeshFile *file) {
    Mat3 linear;
    if (!read_linear_part(&linear, xml_child(system, "MatrixData")) || !(mat3_det(linear) < 0))
        return;
    file->mirrored = is_anatomical(xml_child(system, "TransformedSpace")) &&
                     !is_anatomical(xml_child(system, "DataSpace"));
    file->marks.handedness_unknown = !file->mirrored;
    file->note = file->mirrored
                     ? "un-mirrored points whose GIFTI transform to anatomical space is a "
                       "reflection: x is now -x"
                     : "the GIFTI transform is a reflection, so the handedness is unknown";
}

// The first array from this one on that may hold a value for each vertex.
static const XmlElement *find_data(const XmlElement *array) {
    array = xml_find(array, "DataArray");
    while (array &&
           xml_attribute_is(array, "Intent",
                            "NIFTI_INTENT_POINTSET|NIFTI_INTENT_TRIANGLE|NIFTI_INTENT_NODE_INDEX"))
        array = xml_find(array->next, "DataArray");
    return array;
}

static Word array_name(const XmlElement *array) {
    for (const XmlElement *item = xml_child(xml_child(array, "MetaData"), "MD"); item;
         item = xml_find(item->next, "MD")) {
        const XmlElement *key = xml_child(item, "Name"), *value = xml_child(item, "Value");
        if (key && value && word_is(key->text, "Name"))
            return value->text;
    }
    return word_of("");
}

static bool open_column(const XmlElement *array, const char *path, size_t *count, Buffer *bytes,
                        Values *values, Error *err) {
    size_t rows, columns;
    if (!xml_size(array, "Dim0", &rows, err) || !xml_size(array, "Dim1", &columns, err))
        return false;
    if (rows > 1 && columns > 1)
        return FAIL(err, "its array has %zu values for each vertex, not one", columns);
    *count = rows == 1 && columns > 1 ? columns : rows;
    return mesh_file_check_counts((long long)*count, 0, err) &&
           open_values(array, *count, path, bytes, values, err);
}

static bool read_vertex_data(const XmlElement *root, MeshFile *file, Error *err) {
    for (const XmlElement *array = find_data(root->first_child); array;
         array = find_data(array->next)) {
        SCOPED_BUFFER(bytes);
        Values values;
        size_t count;
        bool opened = open_column(array, file->path, &count, bytes, &values, err);
        if (!opened && is_out_of_memory(err))
            return false;
        if (opened && count == mesh_file_vertex_count(file))
            file_signals_read(&file->signals, array_name(array), values, 1, 0, count);
        else
            file->signals.incomplete = true;
    }
    return true;
}

// The only array of values, or the one with the signal's name.
static bool gifti_read_values(Scan scan, const SignalFile *signal, Buffer *numbers, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(bytes);
    const XmlElement *root = xml_parse(&scan, NULL, scratch, err), *chosen = NULL;
    if (!root)
        return false;
    size_t arrays = 0, count;
    for (const XmlElement *array = find_data(root->first_child); array;
         array = find_data(array->next), arrays++)
        if (word_is(array_name(array), signal->name))
            chosen = array;
    if (arrays == 1)
        chosen = find_data(root->first_child);
    if (!chosen)
        return FAIL(err, "this GIFTI file has %zu arrays of values, and none is called %s", arrays,
                    signal->name);
    Values values;
    return open_column(chosen, signal->path, &count, bytes, &values, err) &&
           values_append(&values, count, numbers, err);
}

static bool gifti_read(Scan *scan, MeshFile *file, Error *err) {
    SCOPED_POOL(scratch);
    const XmlElement *root = xml_parse(scan, NULL, scratch, err), *points = NULL, *triangles = NULL;
    if (!root || !find_array(root, "NIFTI_INTENT_POINTSET", &points, err) ||
        !find_array(root, "NIFTI_INTENT_TRIANGLE", &triangles, err))
        return false;
    const XmlElement *system = xml_child(points, "CoordinateSystemTransformMatrix");
    judge_handedness(system, file);
    if (is_in_ras(system))
        file->marks.space = SPACE_RAS;
    return read_array(points, true, file, err) && read_array(triangles, false, file, err) &&
           read_vertex_data(root, file, err);
}

static void open_array(Buffer *out, const Sink *sink, const char *intent, const char *type,
                       int rows, int columns) {
    buffer_printf(out,
                  "<DataArray Intent=\"NIFTI_INTENT_%s\" DataType=\"NIFTI_TYPE_%s\"\n"
                  " ArrayIndexingOrder=\"RowMajorOrder\" Dimensionality=\"%d\" Dim0=\"%d\"%s\n"
                  " Encoding=\"%s\" Endian=\"LittleEndian\" ExternalFileName=\"\""
                  " ExternalFileOffset=\"\">\n",
                  intent, type, columns > 1 ? 2 : 1, rows, columns > 1 ? " Dim1=\"3\"" : "",
                  sink->binary ? "GZipBase64Binary" : "ASCII");
}

// Moves what the sink has gathered into the array.
static void close_array(Buffer *out, const Sink *sink) {
    SCOPED_BUFFER(packed);
    buffer_text(out, "<Data>");
    if (sink->binary) {
        compress_pack(packed, sink->out->data, sink->out->size, WRAPPER_ZLIB);
        base64_encode(out, packed->data, packed->size);
    } else {
        buffer_add(out, sink->out->data, sink->out->size);
    }
    buffer_text(out, "</Data>\n</DataArray>\n");
    out->failed |= packed->failed || sink->out->failed;
    buffer_truncate(sink->out, 0);
}

static void put_metadata(Buffer *out, const char *name, const char *value) {
    buffer_printf(out, "<MetaData><MD><Name>%s</Name><Value>", name);
    buffer_xml(out, value);
    buffer_text(out, "</Value></MD></MetaData>\n");
}

static void open_file(Buffer *out, int arrays) {
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<GIFTI Version=\"1.0\" NumberOfDataArrays=\"%d\">\n",
                  arrays);
}

static void gifti_write(const Output *output, const VertexData *data) {
    Buffer *out = output->out;
    SCOPED_BUFFER(numbers);
    const Sink *sink = &(Sink){numbers, output->encoding != ENCODING_TEXT, ENDIAN_LITTLE};
    const Mesh *mesh = &data->mesh;
    open_file(out, 2 + data->column_count);
    put_metadata(out, "Description", data->title.text);
    open_array(out, sink, "POINTSET", "FLOAT32", mesh->vertex_count, 3);
    buffer_text(out, "<CoordinateSystemTransformMatrix>\n"
                     "<DataSpace>NIFTI_XFORM_UNKNOWN</DataSpace>\n"
                     "<TransformedSpace>NIFTI_XFORM_UNKNOWN</TransformedSpace>\n"
                     "<MatrixData>1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1</MatrixData>\n"
                     "</CoordinateSystemTransformMatrix>\n");
    sink_points(sink, mesh, SCALAR_F32);
    close_array(out, sink);
    open_array(out, sink, "TRIANGLE", "INT32", mesh->face_count, 3);
    for (int i = 0; i < mesh->face_count; i++)
        sink_corners(sink, mesh->faces[i], 0);
    close_array(out, sink);
    for (int column = 0; column < data->column_count; column++) {
        open_array(out, sink, "SHAPE", "FLOAT32", mesh->vertex_count, 1);
        put_metadata(out, "Name", data->columns[column].name);
        sink_column(sink, data, column, SCALAR_F32);
        close_array(out, sink);
    }
    buffer_text(out, "</GIFTI>\n");
}

void vertex_matrix_write_gifti(Buffer *out, const VertexMatrix *matrix) {
    SCOPED_BUFFER(numbers);
    const Sink *sink = &(Sink){numbers, true, ENDIAN_LITTLE};
    open_file(out, matrix->shapes);
    const double *value = matrix->values;
    for (int shape = 0; shape < matrix->shapes; shape++) {
        open_array(out, sink, "NONE", "FLOAT32", matrix->vertices, 1);
        put_metadata(out, "Name", matrix->names[shape]);
        for (int vertex = 0; vertex < matrix->vertices; vertex++)
            sink_number(sink, *value++, SCALAR_F32);
        close_array(out, sink);
    }
    buffer_text(out, "</GIFTI>\n");
}

const Format FORMAT_GIFTI = {
    .kind = FORMAT_MESH,
    .name = "gii",
    .title = "GIFTI",
    .suffixes = {".gii"},
    .recognize = gifti_recognize,
    .holds_columns = true,
    .read_mesh = gifti_read,
    .read_values = gifti_read_values,
    .write_mesh = gifti_write,
};
