// Signs that the rows of a test are not independent subjects.
#pragma once

#include "cohort/roster.h"

// Looks at every `step`th member, and warns if a column of subjects repeats, if one file gave
// several labels, or if two shapes are identical.
bool dependence_warn(Roster *roster, int step, Error *err);

// Lists the names that several members share, which must still be sorted by name. With
// refuse_copies it fails if two of them are also one shape.
bool dependence_check_repeats(const Roster *roster, bool refuse_copies, Error *err);
