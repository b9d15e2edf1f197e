// The maps to the sphere that shinv makes.
#pragma once

#include "stage/stages.h"

bool stage_equiarea(Record *record, const void *settings, Error *err);
bool stage_relax(Record *record, const void *settings, Error *err);

// Its name, whether it is conformal, and the stage that makes it from the centred conformal map.
// A macro, so that a command which only reads names does not link the stages, and CHOLMOD.
#define EACH_MAP(ROW)                                                                              \
    ROW("conformal", true, NULL)                                                                   \
    ROW("equal-area", false, stage_equiarea)                                                       \
    ROW("low-stretch", false, stage_relax)

typedef struct MapKind {
    const char *name;
    bool is_conformal;
} MapKind;

extern const MapKind MAP_KINDS[];
#define MAP_CONFORMAL (&MAP_KINDS[0])
#define MAP_EQUAL_AREA (&MAP_KINDS[1])
#define MAP_LOW_STRETCH (&MAP_KINDS[2])

// In any letter case. NULL for another program's map, or an unknown one.
const MapKind *map_kind_named(const char *name);
const MapKind *record_map_kind(const Record *record);
// The low-stretch map's energy leaves it no Moebius freedom, so it is neither centred nor to be.
bool record_is_relaxed(const Record *record);
// As record_get_map, but fails on any other map that is not centred.
bool record_get_usable_map(const Record *record, SphereMap *map, Error *err);
