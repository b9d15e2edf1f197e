// A column of numbers in text, as people type it and programs save it.
#pragma once

#include "base/buffer.h"

// Appends doubles, with NaN for a cell that says it is missing. The text has one on each line,
// under any heading, or is a table with a column called `name`. It may be rewritten as UTF-8.
bool column_read(Buffer *values, Buffer *text, const char *name, Error *err);
