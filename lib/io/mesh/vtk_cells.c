#include "io/mesh/vtk_cells.h"

enum { VTK_TRIANGLE = 5, VTK_PIXEL = 8, VTK_QUAD = 9 };

// A pixel lists its corners row by row, as a strip does.
static bool add_cell(MeshFile *file, VtkCells *cells, size_t type, size_t size) {
    if (type < VTK_TRIANGLE || size == 0)
        return values_skip(&cells->corners, size);
    for (size_t i = 0; i < size; i++) {
        double vertex;
        if (!values_next(&cells->corners, &vertex))
            return false;
        mesh_file_add_corner(file, vertex < 0 ? vertex : vertex + (double)cells->first_vertex);
    }
    if (type == VTK_STRIP || type == VTK_PIXEL)
        mesh_file_end_strip(file, size);
    else
        mesh_file_end_face(file, size);
    return true;
}

bool vtk_add_cells(MeshFile *file, VtkCells cells, Error *err) {
    for (size_t cell = 0, start = 0; cell < cells.count; cell++) {
        size_t type = (size_t)cells.type, size;
        if (type == 0 && !values_count(&cells.types, &type))
            return LACKING(&cells.types, err, "the type of cell %zu", cell);
        if (type > VTK_QUAD)
            return FAIL(err,
                        "cell %zu has VTK type %zu, which is solid or curved: extract the surface "
                        "as polygons first",
                        cell, type);
        Values *sizes = cells.has_ends ? &cells.ends : &cells.corners;
        if (!values_count(sizes, &size))
            return LACKING(sizes, err, "the size of cell %zu", cell);
        if (cells.has_ends) {
            if (size < start)
                return FAIL(err, "the offsets of the cells go backwards at cell %zu", cell);
            size -= start;
            start += size;
        }
        if (!add_cell(file, &cells, type, size))
            return LACKING(&cells.corners, err, "the %zu corners of cell %zu", size, cell);
    }
    return true;
}
