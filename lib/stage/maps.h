// The maps to the sphere that shinv makes.
#pragma once

#include "stage/stages.h"

extern const MapKind MAP_KINDS[];
#define MAP_CONFORMAL (&MAP_KINDS[0])
#define MAP_EQUAL_AREA (&MAP_KINDS[1])

// In any letter case. NULL for another program's map, or an unknown one.
const MapKind *map_kind_named(const char *name);
const MapKind *record_map_kind(const Record *record);
