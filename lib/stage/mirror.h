// The mirror image of a record.
#pragma once

#include "stream/record.h"

// Reflects the mesh, the map, the samples and the coefficients through the origin, as coef_mirror
// does. The map still keeps orientation. Arrays that we do not know are left as they are.
bool record_mirror(Record *record, Error *err);
