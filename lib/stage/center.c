#include "stage/stages.h"

#include "sphere/center.h"
#include "stage/maps.h"
#include "stream/fields.h"
#include "stream/geometry.h"

bool stage_center(Record *record, const void *settings, Error *err) {
    (void)settings;
    SphereMap map;
    if (!record_get_map(record, &map, err))
        return false;
    if (record_is_relaxed(record))
        return true;
    if (record_has_samples(record))
        return FAIL(err, "this record holds equal-area samples: run sh-center before sh-equiarea");
    Centering centering;
    if (!map_center_by_area(&map, &centering, err))
        return false;
    record_set_map(record, &map);
    record_set_diag(record, "max_weight", centering.max_weight);
    record_set_diag(record, "center_residual", centering.residual);
    record_set_diag(record, "center_condition", centering.condition);
    return true;
}
