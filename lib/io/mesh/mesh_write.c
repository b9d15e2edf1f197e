#include "io/mesh/mesh_write.h"

#include "base/base64.h"
#include "io/compress.h"
#include "io/mesh/mesh_file.h"

// Rows of numbers, as lines of text or in binary.
typedef struct {
    Buffer *out;
    bool binary;
    Endian endian;
} Sink;

static void put(const Sink *sink, double value, ScalarType type) {
    if (sink->binary) {
        scalar_write(sink->out, value, type, sink->endian);
        return;
    }
    if (type == SCALAR_F32 || type == SCALAR_F64)
        buffer_number(sink->out, value);
    else
        buffer_integer(sink->out, (long long)value);
    buffer_char(sink->out, ' ');
}

static void end_row(const Sink *sink) {
    if (!sink->binary && !sink->out->failed)
        sink->out->data[sink->out->size - 1] = '\n';
}

static void put_point(const Sink *sink, Vec3 point, ScalarType type) {
    for (int axis = 0; axis < 3; axis++)
        put(sink, vec3_at(point, axis), type);
}

static void put_corners(const Sink *sink, Face face, int first_number) {
    for (int k = 0; k < 3; k++)
        put(sink, face.corner[k] + first_number, SCALAR_I32);
    end_row(sink);
}

static void put_points(const Sink *sink, const Mesh *mesh, ScalarType type) {
    for (int i = 0; i < mesh->vertex_count; i++) {
        put_point(sink, mesh->points[i], type);
        end_row(sink);
    }
}

static void put_counted_faces(const Sink *sink, const Mesh *mesh, ScalarType count_type) {
    for (int i = 0; i < mesh->face_count; i++) {
        put(sink, 3, count_type);
        put_corners(sink, mesh->faces[i], 0);
    }
}

static void put_column(const Sink *sink, const VertexData *data, int column, ScalarType type) {
    for (int i = 0; i < data->mesh.vertex_count; i++) {
        put(sink, data->columns[column].values[i], type);
        end_row(sink);
    }
}

static const char *title(const VertexData *data) {
    return data->handedness_unknown ? HANDEDNESS_MARK : "shinv";
}

void obj_write(Buffer *out, const VertexData *data, Encoding encoding) {
    (void)encoding;
    const Sink *sink = &(Sink){.out = out};
    if (data->handedness_unknown)
        buffer_text(out, "# " HANDEDNESS_MARK "\n");
    for (int i = 0; i < data->mesh.vertex_count; i++) {
        buffer_text(out, "v ");
        put_point(sink, data->mesh.points[i], SCALAR_F64);
        end_row(sink);
    }
    for (int i = 0; i < data->mesh.face_count; i++) {
        buffer_text(out, "f ");
        put_corners(sink, data->mesh.faces[i], 1);
    }
}

// Simple readers of OFF know no comments, but they stop after the last face.
void off_write(Buffer *out, const VertexData *data, Encoding encoding) {
    (void)encoding;
    const Sink *sink = &(Sink){.out = out};
    buffer_printf(out, "OFF\n%d %d 0\n", data->mesh.vertex_count, data->mesh.face_count);
    put_points(sink, &data->mesh, SCALAR_F64);
    put_counted_faces(sink, &data->mesh, SCALAR_I32);
    if (data->handedness_unknown)
        buffer_text(out, "# " HANDEDNESS_MARK "\n");
}

static void put_facet(const Sink *sink, const Vec3 *points, Face face) {
    static const char *const before[] = {"facet normal ", "outer loop\nvertex ", "vertex ",
                                         "vertex "};
    Vec3 normal = face_normal(points, face);
    if (vec3_norm(normal) > 0)
        normal = vec3_unit(normal);
    for (int row = 0; row < 4; row++) {
        if (!sink->binary)
            buffer_text(sink->out, before[row]);
        put_point(sink, row ? points[face.corner[row - 1]] : normal, SCALAR_F32);
        end_row(sink);
    }
    if (sink->binary)
        put(sink, 0, SCALAR_U16);
    else
        buffer_text(sink->out, "endloop\nendfacet\n");
}

void stl_write(Buffer *out, const VertexData *data, Encoding encoding) {
    const Sink *sink = &(Sink){out, encoding == ENCODING_BINARY, ENDIAN_LITTLE};
    if (sink->binary) {
        buffer_printf(out, "%-80s", title(data));
        put(sink, data->mesh.face_count, SCALAR_U32);
    } else {
        buffer_printf(out, "solid %s\n", title(data));
    }
    for (int i = 0; i < data->mesh.face_count; i++)
        put_facet(sink, data->mesh.points, data->mesh.faces[i]);
    if (!sink->binary)
        buffer_printf(out, "endsolid %s\n", title(data));
}

void ply_write(Buffer *out, const VertexData *data, Encoding encoding) {
    const Sink *sink = &(Sink){out, encoding == ENCODING_BINARY, ENDIAN_LITTLE};
    const Mesh *mesh = &data->mesh;
    buffer_printf(out, "ply\nformat %s 1.0\ncomment %s\nelement vertex %d\n",
                  sink->binary ? "binary_little_endian" : "ascii", title(data), mesh->vertex_count);
    buffer_text(out, "property double x\nproperty double y\nproperty double z\n");
    for (int column = 0; column < data->column_count; column++)
        buffer_printf(out, "property double %s\n", data->columns[column].name);
    buffer_printf(out, "element face %d\nproperty list uchar int vertex_indices\nend_header\n",
                  mesh->face_count);
    for (int i = 0; i < mesh->vertex_count; i++) {
        put_point(sink, mesh->points[i], SCALAR_F64);
        for (int column = 0; column < data->column_count; column++)
            put(sink, data->columns[column].values[i], SCALAR_F64);
        end_row(sink);
    }
    put_counted_faces(sink, mesh, SCALAR_U8);
}

// The first column is the SCALARS, by which viewers colour the surface. VTK's reader skips any
// further SCALARS unless asked, so the others are a FIELD.
void vtk_write(Buffer *out, const VertexData *data, Encoding encoding) {
    const Sink *sink = &(Sink){out, encoding == ENCODING_BINARY, ENDIAN_BIG};
    const Mesh *mesh = &data->mesh;
    const char *after_data = sink->binary ? "\n" : "";
    buffer_printf(out, "# vtk DataFile Version 3.0\n%s\n%s\nDATASET POLYDATA\nPOINTS %d double\n",
                  title(data), sink->binary ? "BINARY" : "ASCII", mesh->vertex_count);
    put_points(sink, mesh, SCALAR_F64);
    buffer_printf(out, "%sPOLYGONS %d %d\n", after_data, mesh->face_count, 4 * mesh->face_count);
    put_counted_faces(sink, mesh, SCALAR_I32);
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
        put_column(sink, data, column, SCALAR_F64);
        buffer_text(out, after_data);
    }
}

static void open_gifti_array(Buffer *out, const Sink *sink, const char *intent, const char *type,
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
static void close_gifti_array(Buffer *out, const Sink *sink) {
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

static void put_gifti_metadata(Buffer *out, const char *name, const char *value) {
    buffer_printf(out, "<MetaData><MD><Name>%s</Name><Value>%s</Value></MD></MetaData>\n", name,
                  value);
}

void gifti_write(Buffer *out, const VertexData *data, Encoding encoding) {
    SCOPED_BUFFER(numbers);
    const Sink *sink = &(Sink){numbers, encoding != ENCODING_TEXT, ENDIAN_LITTLE};
    const Mesh *mesh = &data->mesh;
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<GIFTI Version=\"1.0\" NumberOfDataArrays=\"%d\">\n",
                  2 + data->column_count);
    put_gifti_metadata(out, "Description", title(data));
    open_gifti_array(out, sink, "POINTSET", "FLOAT32", mesh->vertex_count, 3);
    buffer_text(out, "<CoordinateSystemTransformMatrix>\n"
                     "<DataSpace>NIFTI_XFORM_UNKNOWN</DataSpace>\n"
                     "<TransformedSpace>NIFTI_XFORM_UNKNOWN</TransformedSpace>\n"
                     "<MatrixData>1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1</MatrixData>\n"
                     "</CoordinateSystemTransformMatrix>\n");
    put_points(sink, mesh, SCALAR_F32);
    close_gifti_array(out, sink);
    open_gifti_array(out, sink, "TRIANGLE", "INT32", mesh->face_count, 3);
    for (int i = 0; i < mesh->face_count; i++)
        put_corners(sink, mesh->faces[i], 0);
    close_gifti_array(out, sink);
    for (int column = 0; column < data->column_count; column++) {
        open_gifti_array(out, sink, "SHAPE", "FLOAT32", mesh->vertex_count, 1);
        put_gifti_metadata(out, "Name", data->columns[column].name);
        put_column(sink, data, column, SCALAR_F32);
        close_gifti_array(out, sink);
    }
    buffer_text(out, "</GIFTI>\n");
}
