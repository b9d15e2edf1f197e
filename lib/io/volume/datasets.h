// The choice among the arrays of an HDF5 file or a Zarr folder.
#pragma once

#include "base/buffer.h"

// Those that could be a volume. Zero-initialize to start.
typedef struct {
    size_t count;
    Buffer first;   // its path
    Buffer listing; // of the first few
} Datasets;

void datasets_add(Datasets *datasets, const char *path);
void datasets_clear(Datasets *datasets);
// The path of the only one, in pool. Otherwise NULL, with a message that lists them.
const char *datasets_only(const Datasets *datasets, Pool *pool, Error *err);
// Says that the file lacks the array that the user has chosen, and lists them. Always false.
bool datasets_lack(const Datasets *datasets, const char *chosen, Error *err);
