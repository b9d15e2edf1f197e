// The table of --names: a spreadsheet, or the label file of FreeSurfer, ITK-SNAP or 3D Slicer.
#pragma once

#include "io/volume/label_names.h"

// Adds its names. Messages start with the path. encoding may be NULL.
bool label_table_read(LabelNames *names, const char *path, const char *encoding, Pool *pool,
                      Error *err);
// The same for the bytes of a file, which it may rewrite as UTF-8.
bool label_table_parse(LabelNames *names, Buffer *bytes, Pool *pool, Error *err);
