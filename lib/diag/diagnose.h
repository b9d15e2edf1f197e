// Every diagnostic that a record allows.
#pragma once

#include "diag/report.h"
#include "stream/record.h"

// What can be measured goes before what a stage recorded. With `quick`, the pipeline is not run
// again. The record must outlive the report.
bool diagnose_record(Report *report, const Record *record, bool quick, Error *err);
