// Writing mesh files. Text reads back exactly; binary STL and all GIFTI are in single precision.
#pragma once

#include "io/mesh/vertex_data.h"
#include "stream/shs.h"

// The default encoding is text, and for GIFTI packed base64.
typedef void (*MeshWriter)(Buffer *out, const VertexData *data, Encoding encoding);

// These are always text.
void obj_write(Buffer *out, const VertexData *data, Encoding encoding);
void off_write(Buffer *out, const VertexData *data, Encoding encoding);

void stl_write(Buffer *out, const VertexData *data, Encoding encoding);

// These hold the columns too.
void gifti_write(Buffer *out, const VertexData *data, Encoding encoding);
void ply_write(Buffer *out, const VertexData *data, Encoding encoding);
void vtk_write(Buffer *out, const VertexData *data, Encoding encoding);
