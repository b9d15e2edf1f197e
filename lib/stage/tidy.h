// The harmless defects of a record's mesh.
#pragma once

#include "stream/record.h"

// Mends them as mesh_tidy does, with a note for each kind. Other defects are no failure.
bool record_tidy_mesh(Record *record, Error *err);
