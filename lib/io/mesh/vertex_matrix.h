// A number at each vertex of each of many shapes, as the programs for surface statistics read it.
#pragma once

#include "base/buffer.h"

typedef struct {
    int shapes, vertices;
    const double *values; // a row for each shape
    const char **names;   // of the shapes
} VertexMatrix;

// Both write single precision, and leave a failure in out. Here each shape is a frame.
void vertex_matrix_write_mgh(Buffer *out, const VertexMatrix *matrix);
// And here an array. It is in gifti.c.
void vertex_matrix_write_gifti(Buffer *out, const VertexMatrix *matrix);
