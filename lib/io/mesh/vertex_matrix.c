#include "io/mesh/vertex_matrix.h"

#include "io/scalar.h"

enum { MGH_VERSION = 1, MGH_FLOAT = 3, MGH_HEADER_SIZE = 284 };

// The vertices lie along the first axis. The header's geometry is marked as absent.
void vertex_matrix_write_mgh(Buffer *out, const VertexMatrix *matrix) {
    const int header[MGH_HEADER_SIZE / 4] = {MGH_VERSION, matrix->vertices, 1,
                                             1,           matrix->shapes,   MGH_FLOAT};
    for (size_t i = 0; i < sizeof header / sizeof *header; i++)
        scalar_write(out, header[i], SCALAR_I32, ENDIAN_BIG);
    for (size_t i = 0; i < (size_t)matrix->shapes * matrix->vertices; i++)
        scalar_write(out, matrix->values[i], SCALAR_F32, ENDIAN_BIG);
}
