#include "stage/maps.h"

#include "stream/fields.h"

#include <strings.h>

const MapKind MAP_KINDS[] = {
    {"conformal", .is_conformal = true},
    {"equal-area", .from_centered = stage_equiarea},
    {0},
};

const MapKind *map_kind_named(const char *name) {
    for (const MapKind *kind = MAP_KINDS; kind->name; kind++)
        if (strcasecmp(name, kind->name) == 0)
            return kind;
    return NULL;
}

const MapKind *record_map_kind(const Record *record) {
    return map_kind_named(record_map_name(record));
}
