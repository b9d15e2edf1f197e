// The message for an input of no known format. path may be NULL.
#pragma once

#include "io/scan.h"

// Fails with what the file is, or else with the formats that are read.
bool refuse_file(Scan scan, const char *path, Error *err);
bool refuse_folder(const char *path, Error *err);
