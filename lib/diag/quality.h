// One verdict on a shape, from the diagnostics that need no second run of the pipeline.
#pragma once

#include "diag/report.h"
#include "stream/record.h"

// Records what the mesh alone can tell, before a stage drops it.
bool record_inspect_mesh(Record *record, Error *err);

// Sets *verdict to the worst, and adds the advice for all that are not ok. With fixed_degree the
// numbers that are judged stay the same at a higher degree, so that its being low is no defect.
bool record_quality(const Record *record, bool fixed_degree, Verdict *verdict, Buffer *advice,
                    Error *err);
