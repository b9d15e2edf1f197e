// The tables that sh-cat alone writes.
#pragma once

#include "io/format.h"

// That of --list, which is written as a format is.
extern const Format FORMAT_LIST;

// That of --formats, with a row for each suffix that names a file to open.
void write_formats_table(const Output *output);
