// Writing files.
#pragma once

#include "base/error.h"

bool file_write_all(int descriptor, const void *bytes, size_t size, Error *err);

// The file at path is replaced whole or not at all. A device or a pipe is written directly.
bool file_replace(const char *path, const void *bytes, size_t size, Error *err);
