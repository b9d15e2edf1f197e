#include "stage/stages.h"

#include "sphere/conformal.h"
#include "stream/voxels.h"

// The map's error goes as the square of the edge, and the grid's about as the side of a voxel over
// the radius. This keeps the first below the second.
double recipe_edge(const Recipe *recipe, const Record *record, const Mesh *mesh, double longest) {
    Grid grid;
    if (recipe->edge != EDGE_AUTO)
        return recipe->edge;
    if (!record_get_grid(record, &grid) || !grid_is_valid(&grid))
        return DEFAULT_EDGE;
    double side = cbrt(fabs(mat3_det(grid.axes))), radius = sqrt(mesh_area(mesh) / (4 * PI));
    return fmin(fmax(sqrt(2 * side / radius), DEFAULT_EDGE), longest);
}
