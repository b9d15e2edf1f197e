// What the legacy and the XML formats of VTK share.
#pragma once

#include "io/mesh/file.h"
#include "io/mesh/values.h"

enum { VTK_STRIP = 6, VTK_POLYGON = 7 };

typedef struct {
    size_t count;
    Values corners;
    bool has_ends; // if not, each cell's corners follow their number
    Values ends;   // where each cell's corners end
    int type;      // of every cell, or 0 to read each from types
    Values types;
    size_t first_vertex; // of the piece that the cells belong to
} VtkCells;

// Skips points and lines, and refuses solid cells.
bool vtk_add_cells(MeshFile *file, VtkCells cells, Error *err);
