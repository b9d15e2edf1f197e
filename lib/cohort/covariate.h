// Whether a covariate's cells are numbers, which may have a unit: "061Y", "61 y", "12,5 %", "$40".
#pragma once

#include "cohort/roster.h"

typedef struct {
    Roster *roster;
    int step; // members for each subject
    const char *name;
    const char **cells; // one for each subject, and none empty
} Covariate;

// Fills values if it sets *numeric; otherwise the cells are categories. Words among numbers, and
// numbers in several units, are taken for a mistake.
bool covariate_read_numbers(const Covariate *covariate, double *values, bool *numeric, Error *err);

// Takes away their mean. Values that are all alike become exactly 0.
void covariate_center(double *values, int count);
