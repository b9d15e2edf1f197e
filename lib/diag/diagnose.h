// Every diagnostic that a record allows.
#pragma once

#include "diag/report.h"
#include "sphere/map.h"
#include "stream/record.h"

// What can be measured goes before what a stage recorded. With `quick`, the pipeline is not run
// again. The record must outlive the report.
bool diagnose_record(Report *report, const Record *record, bool quick, Error *err);

// Its second half, on the coefficients: (ii) to (v) of Section 8.4.
// The report holds what stages recorded. map is the record's, or NULL.
bool diagnose_coefficients(Report *report, const Record *record, const SphereMap *map, bool quick,
                           Error *err);
