// Signs that the rows of a test are not independent subjects.
#pragma once

#include "cohort/roster.h"

// Looks at every `step`th member, and warns if a column of subjects repeats, or if one file gave
// several labels.
bool dependence_warn(Roster *roster, int step, Error *err);
