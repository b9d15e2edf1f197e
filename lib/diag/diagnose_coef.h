// The part of diagnose.h that concerns coefficients: (ii) to (v) of Section 8.4.
#pragma once

#include "diag/report.h"
#include "sphere/map.h"
#include "stream/record.h"

// The report holds what stages recorded. Given the record's map, it runs the pipeline again.
bool diagnose_coefficients(Report *report, const Record *record, const SphereMap *map, Error *err);
