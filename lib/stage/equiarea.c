#include "stage/pipeline.h"

#include "harm/quadrature.h"
#include "sphere/conformal.h"
#include "sphere/distortion.h"
#include "stage/maps.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <strings.h>

// With log_scale the flow does not depend on the faces' images, whose slivers may seem to fold.
static bool require_no_folds(const SphereMap *map, Error *err) {
    MapQuality quality = map->log_scale ? (MapQuality){0} : map_quality(map);
    return quality.flipped == 0 ||
           FAIL(err, "the map folds over in %d face%s, first face %d; map the mesh with sh-confmap",
                quality.flipped, plural(quality.flipped), quality.first_flipped);
}

// Only the flow from the conformal map is the canonical one.
static void rename_map(Record *record) {
    const char *start = record_map_name(record), *name = MAP_EQUAL_AREA->name;
    if (strcasecmp(start, UNKNOWN_MAP) == 0 || record_map_kind(record) == MAP_EQUAL_AREA)
        return;
    if (record_map_kind(record) != MAP_CONFORMAL)
        name = pool_printf(&record->pool, "%s+%s", start, name);
    if (name)
        record_set(record, "map", name);
    else
        record->no_memory = true;
}

bool stage_equiarea(Record *record, const void *settings, Error *err) {
    const Recipe *recipe = settings;
    SphereMap map;
    Samples samples;
    if (!record_get_usable_map(record, &map, err))
        return false;
    if (record_is_relaxed(record))
        return FAIL(err, "this is the low-stretch map, which sh-coef takes as it is: use either "
                         "sh-relax or sh-equiarea");
    // A map that is coarser than usual has a larger error than the fewer samples add.
    Density density = {recipe->sample_degree, record_recipe(record).edge - DEFAULT_EDGE};
    if (!require_no_folds(&map, err) ||
        !equal_area_samples(&samples, &map, density, &record->pool, err))
        return false;
    if (!record_has_samples(record))
        rename_map(record);
    record_set_samples(record, &samples);
    record_set_number(record, SAMPLE_DEGREE_KEY, recipe->sample_degree);
    return true;
}
