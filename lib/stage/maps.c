#include "stage/maps.h"

#include "sphere/center.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <strings.h>

#define KIND(name, is_conformal, stage) {name, is_conformal},
const MapKind MAP_KINDS[] = {EACH_MAP(KIND){0}};

const MapKind *map_kind_named(const char *name) {
    for (const MapKind *kind = MAP_KINDS; kind->name; kind++)
        if (strcasecmp(name, kind->name) == 0)
            return kind;
    return NULL;
}

const MapKind *record_map_kind(const Record *record) {
    return map_kind_named(record_map_name(record));
}

bool record_is_relaxed(const Record *record) {
    return record_map_kind(record) == MAP_LOW_STRETCH;
}

bool record_get_usable_map(const Record *record, SphereMap *map, Error *err) {
    return record_get_map(record, map, err) &&
           (record_is_relaxed(record) || map_require_centered(map, err));
}
