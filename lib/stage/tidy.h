// The harmless defects of a record's mesh.
#pragma once

#include "stream/record.h"

// Mends them as mesh_tidy does, with a note for each kind. Other defects are no failure. The faces
// at points that are not finite are dropped, which leaves holes.
bool record_tidy_mesh(Record *record, Error *err);

// Unless the count is 0, records it as a diagnostic and as a note, such as "filled 2 holes".
void record_count(Record *record, const char *diagnostic, int count, const char *verb,
                  const char *one, const char *many);
