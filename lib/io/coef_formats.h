// The readers of coefficient formats, each in the file of its name. See formats/files.md.
// X_recognize looks at a whole file; X_read takes one that it recognized.
#pragma once

#include "io/decode.h"
#include "io/scan.h"

bool coef_table_recognize(Scan scan);
// Adds a record for each name, and an error record for a name whose rows are at fault.
bool coef_table_read(Buffer *bytes, const Origin *origin, RecordList *records, Error *err);
