// Rows of numbers for a mesh file, as lines of text that read back exactly, or in binary.
#pragma once

#include "io/mesh/vertex_data.h"
#include "io/scalar.h"

typedef struct {
    Buffer *out;
    bool binary;
    Endian endian;
} Sink;

void sink_number(const Sink *sink, double value, ScalarType type);
void sink_point(const Sink *sink, Vec3 point, ScalarType type);
void sink_end_row(const Sink *sink);

// These end their rows.
void sink_corners(const Sink *sink, Face face, int first_number);
void sink_points(const Sink *sink, const Mesh *mesh, ScalarType type);
void sink_counted_faces(const Sink *sink, const Mesh *mesh, ScalarType count_type);
void sink_column(const Sink *sink, const VertexData *data, int column, ScalarType type);
