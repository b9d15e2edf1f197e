// Data that a header keeps in another file.
#pragma once

#include "io/scan.h"

#include <limits.h>

// False for a list, or for a pattern with its range, as NRRD and MetaImage name several files.
bool external_names_one_file(Word text);

// The real path of the file that the header at header_path (NULL for standard input) calls name.
// Fails unless it is a regular file in the header's folder or below it, once links are followed.
bool external_path(char real[PATH_MAX], const char *header_path, const char *name, Error *err);

// Appends size bytes of that file, from offset on and as they are stored.
bool external_read(Buffer *out, const char *header_path, const char *name, size_t offset,
                   size_t size, Error *err);
// The same for the whole file, which may have at most `limit` bytes.
bool external_read_all(Buffer *out, const char *header_path, const char *name, size_t limit,
                       Error *err);
