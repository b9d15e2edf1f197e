#include "io/mesh/sink.h"

void sink_number(const Sink *sink, double value, ScalarType type) {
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

void sink_end_row(const Sink *sink) {
    if (!sink->binary && !sink->out->failed)
        sink->out->data[sink->out->size - 1] = '\n';
}

void sink_point(const Sink *sink, Vec3 point, ScalarType type) {
    for (int axis = 0; axis < 3; axis++)
        sink_number(sink, vec3_at(point, axis), type);
}

void sink_corners(const Sink *sink, Face face, int first_number) {
    for (int k = 0; k < 3; k++)
        sink_number(sink, face.corner[k] + first_number, SCALAR_I32);
    sink_end_row(sink);
}

void sink_points(const Sink *sink, const Mesh *mesh, ScalarType type) {
    for (int i = 0; i < mesh->vertex_count; i++) {
        sink_point(sink, mesh->points[i], type);
        sink_end_row(sink);
    }
}

void sink_counted_faces(const Sink *sink, const Mesh *mesh, ScalarType count_type) {
    for (int i = 0; i < mesh->face_count; i++) {
        sink_number(sink, 3, count_type);
        sink_corners(sink, mesh->faces[i], 0);
    }
}

void sink_column(const Sink *sink, const VertexData *data, int column, ScalarType type) {
    for (int i = 0; i < data->mesh.vertex_count; i++) {
        sink_number(sink, data->columns[column].values[i], type);
        sink_end_row(sink);
    }
}
