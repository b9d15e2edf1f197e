#include "stage/pipeline.h"

#include "mesh/preflight.h"
#include "sphere/conformal.h"
#include "stage/maps.h"
#include "stage/stages.h"
#include "stream/geometry.h"
#include "stream/vertex_signals.h"

// A longer one saves no time.
#define LONGEST_AUTO_EDGE 0.4

// A reader has tidied a mesh from a file, but one from a stream may come from anywhere.
static bool get_checked_mesh(Record *record, Mesh *mesh, Error *err) {
    if (!record_get_mesh(record, mesh, err))
        return false;
    if (mesh_preflight(mesh, err))
        return true;
    return !is_out_of_memory(err) && record_tidy_mesh(record, err) &&
           record_get_mesh(record, mesh, err) && mesh_preflight(mesh, err);
}

bool stage_confmap(Record *record, const void *settings, Error *err) {
    SCOPED_POOL(scratch);
    const Recipe *recipe = settings;
    Carried carried = {0};
    Mesh mesh;
    SphereMap map;
    if (!get_checked_mesh(record, &mesh, err))
        return false;
    Uniformizing how = {.first_pole = recipe->first_pole};
    double edge = recipe_edge(recipe, record, &mesh, LONGEST_AUTO_EDGE);
    if (edge > 0 &&
        !record_gather_signals(&carried, record, !recipe->skips_curvature, scratch, err))
        return false;
    VertexValues *rows = carried.rows.columns > 0 ? &carried.rows : NULL;
    if (edge > 0 ? !conformal_map_refined(&map, &mesh, rows, edge, &record->pool, err)
                 : !conformal_map(&map, &mesh, how, &record->pool, err))
        return false;
    if (map.mesh.vertex_count != mesh.vertex_count &&
        !record_set_refined_mesh(record, &map.mesh, &carried, err))
        return false;
    record_set_map(record, &map);
    record_set(record, "map", MAP_CONFORMAL->name);
    record_set_number(record, EDGE_KEY, edge);
    return true;
}
