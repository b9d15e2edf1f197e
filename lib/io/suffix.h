// The suffixes of the formats that are read.
#pragma once

#include <stddef.h>

// The length of path without ".gz" and a known format suffix, in any letter case.
size_t path_stem_length(const char *path);
