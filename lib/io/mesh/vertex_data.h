// A record's mesh with the numbers that belong to its vertices, as mesh files hold them.
#pragma once

#include "io/mesh/marks.h"
#include "mesh/mesh.h"
#include "stream/record.h"

typedef struct {
    const char *name; // letters, digits and '_' only, and unlike any other, or x, y, z
    double *values;
} VertexColumn;

typedef struct {
    Mesh mesh;
    VertexColumn *columns;
    int column_count;
    Marks marks;
    Title title; // for the header
} VertexData;

// The mesh alone.
bool vertex_data_init(VertexData *data, const Record *record, Error *err);
// Adds the distortion of the map if there is one, and each column of each vertex array.
bool vertex_data_add_columns(VertexData *data, const Record *record, Pool *pool, Error *err);
