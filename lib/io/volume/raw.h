// Voxels that lie one after another in an input, as most formats have them. Each function sets the
// reader's read_voxels, once its axes are set.
#pragma once

#include "io/volume/reader.h"

// After `skip` bytes. The last frame reads on to the end, where gzip keeps its checksum.
bool reader_use_raw(VolumeReader *reader, Input *input, size_t skip, Error *err);
// The first of these bytes, or the last. It keeps a copy.
bool reader_use_bytes(VolumeReader *reader, const Buffer *bytes, bool last, Error *err);
// The rest of the input, as decimal numbers.
bool reader_use_text(VolumeReader *reader, Input *input, Error *err);
// Opens the data file that the header names, as the reader's other_input. NULL on failure.
Input *reader_open_data_file(VolumeReader *reader, const char *name, Error *err);
