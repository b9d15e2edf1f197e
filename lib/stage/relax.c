#include "stage/pipeline.h"

#include "mesh/preflight.h"
#include "sphere/center.h"
#include "sphere/low_stretch.h"
#include "stage/maps.h"
#include "stream/geometry.h"

bool stage_relax(Record *record, const void *settings, Error *err) {
    const Recipe *recipe = settings;
    SphereMap map;
    if (!record_get_map(record, &map, err) || !mesh_preflight(&map.mesh, err))
        return false;
    bool relaxed = record_is_relaxed(record);
    if (!relaxed && !map_require_centered(&map, err))
        return false;
    int vertices = map.mesh.vertex_count;
    if (!low_stretch_map(&map, relaxed, recipe->edge, (RelaxProgress){0}, &record->pool, err))
        return false;
    if (map.mesh.vertex_count != vertices)
        record_replace_mesh(record, &map.mesh);
    record_set_map(record, &map);
    record_set(record, "map", MAP_LOW_STRETCH->name);
    record_set_number(record, EDGE_KEY, recipe->edge);
    return true;
}
