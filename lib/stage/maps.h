// The maps to the sphere that shinv makes.
#pragma once

#include "stage/stages.h"

bool stage_equiarea(Record *record, const void *settings, Error *err);

// Its name, whether it is conformal, and the stage that makes it from the centred conformal map.
// A macro, so that a command which only reads names does not link the stages, and CHOLMOD.
#define EACH_MAP(ROW)                                                                              \
    ROW("conformal", true, NULL)                                                                   \
    ROW("equal-area", false, stage_equiarea)

typedef struct MapKind {
    const char *name;
    bool is_conformal;
} MapKind;

extern const MapKind MAP_KINDS[];
#define MAP_CONFORMAL (&MAP_KINDS[0])
#define MAP_EQUAL_AREA (&MAP_KINDS[1])

// In any letter case. NULL for another program's map, or an unknown one.
const MapKind *map_kind_named(const char *name);
const MapKind *record_map_kind(const Record *record);
