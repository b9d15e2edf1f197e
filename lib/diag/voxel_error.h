// How much of a descriptor its voxel grid decides.
#pragma once

#include "diag/report.h"
#include "stage/stages.h"

// Replaces the estimates of voxel_error and voxel_error_coord that sh-mesh recorded, and that the
// report holds, by measurements. Those run the pipeline several times, on the map's mesh or, if map
// is NULL, on the surface that the coordinate model rebuilds.
bool diagnose_voxel_error(Report *report, const Record *record, const SphereMap *map, Recipe recipe,
                          Error *err);
