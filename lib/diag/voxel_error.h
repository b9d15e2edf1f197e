// How much of a descriptor its voxel grid decides.
#pragma once

#include "diag/report.h"
#include "stage/stages.h"

// The report holds what stages recorded. map is NULL if the pipeline is not to run again.
bool diagnose_voxel_error(Report *report, const Record *record, const SphereMap *map, Recipe recipe,
                          Error *err);
