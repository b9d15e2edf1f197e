// What a record's coordinates mean: their unit, and which way their axes point in a body.
#pragma once

#include "base/unit.h"
#include "stream/record.h"

// NULL if it is not known, or if the record was scaled and so has none.
Unit record_unit(const Record *record);
// Changes no number. NULL removes the field.
void record_set_unit(Record *record, Unit unit);

// x, y and z grow to the right, anterior and superior; or to the left, posterior and superior.
typedef enum { SPACE_UNKNOWN, SPACE_RAS, SPACE_LPS } Space;

// Of a space that is known.
const char *space_name(Space space);
// name may be NULL.
Space space_named(const char *name);
Space record_space(const Record *record);
void record_set_space(Record *record, Space space);
