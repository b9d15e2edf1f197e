#include "diag/voxel_error.h"

#include "diag/rerun.h"
#include "stage/maps.h"
#include "stream/voxels.h"
#include "volume/regrid.h"

// A shape too thin to be drawn again keeps the rough estimate that sh-mesh recorded.
bool diagnose_voxel_error(Report *report, const Record *record, const SphereMap *map, Recipe recipe,
                          Error *err) {
    SCOPED(record_clear) Record again = {0};
    Grid grid;
    Mesh mesh;
    double distance;
    if (!map || recipe.degree == 0 || !record_map_kind(record) || !record_get_grid(record, &grid))
        return true;
    if (!regrid_surface(&mesh, &map->mesh, &grid, &again.pool, err) ||
        !rerun_mesh(&again, &mesh, recipe, err))
        return !is_out_of_memory(err);
    if (!relative_distance(&distance, record, &again, MODEL_RADIAL, err))
        return false;
    report_add(report, "voxel_error", distance);
    return true;
}
