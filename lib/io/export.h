// Writing a shape in a format of the registry.
#pragma once

#include "io/format.h"

enum { MAX_FORMAT_NAMES = 256 };

// The names of the formats that are written, as "a|b|c".
void format_list_written(char names[MAX_FORMAT_NAMES]);
// By its place among those names; NULL after the last.
const Format *format_written(int index);
// That of the path's suffix, or the stream if it has none. NULL if that format is not written.
const Format *format_for_output(const char *path);

// Adds one shape. Only a format of FORMAT_RECORDS shows one that failed.
bool format_write(const Format *format, const Output *output, Record *record, Error *err);
