// One verdict on a shape, from the diagnostics that need no second run of the pipeline.
#pragma once

#include "diag/report.h"
#include "stream/record.h"

// Records what the mesh alone can tell, before a stage drops it.
bool record_inspect_mesh(Record *record, Error *err);

// Sets *verdict to the worst, and adds the advice for all that are not ok. With features_only it
// judges the measures and features, and leaves out what concerns only the other sets.
bool record_quality(const Record *record, bool features_only, Verdict *verdict, Buffer *advice,
                    Error *err);
