#include "stage/pipeline.h"

#include "mesh/preflight.h"
#include "sphere/low_stretch.h"
#include "stage/maps.h"
#include "stream/geometry.h"
#include "stream/vertex_signals.h"

// A limb is much stretched, and with a longer one errs by over 1%.
#define LONGEST_AUTO_EDGE 0.14

// These were of the centred map, or of its samples.
static void drop_outdated_fields(Record *record) {
    record_unset(record, DIAG_PREFIX "max_weight");
    record_unset(record, DIAG_PREFIX "center_residual");
    record_unset(record, DIAG_PREFIX "center_condition");
    record_unset(record, SAMPLE_DEGREE_KEY);
}

bool stage_relax(Record *record, const void *settings, Error *err) {
    SCOPED_POOL(scratch);
    const Recipe *recipe = settings;
    Carried carried;
    SphereMap map;
    if (!record_get_usable_map(record, &map, err) || !mesh_preflight(&map.mesh, err))
        return false;
    int vertices = map.mesh.vertex_count;
    double edge = recipe_edge(recipe, record, &map.mesh, LONGEST_AUTO_EDGE);
    if (!record_gather_signals(&carried, record, true, scratch, err) ||
        !low_stretch_map(&map, &carried.rows, record_is_relaxed(record), edge, recipe->progress,
                         &record->pool, err))
        return false;
    if (map.mesh.vertex_count != vertices &&
        !record_set_refined_mesh(record, &map.mesh, &carried, err))
        return false;
    record_set_map(record, &map);
    record_set(record, "map", MAP_LOW_STRETCH->name);
    record_set_number(record, EDGE_KEY, edge);
    drop_outdated_fields(record);
    return true;
}
