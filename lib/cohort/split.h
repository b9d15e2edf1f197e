// A roster divided by the values of a column.
#pragma once

#include "cohort/roster.h"

// Zero-initialize to start.
typedef struct {
    int count;
    const char **values; // numbers in their order, then words in the alphabet's
    // For each value. They borrow the whole's records and have none of their own. Their members are
    // in the whole's order, and their messages start with the column and the value.
    Roster *rosters;
    Member *lacking; // those without a value
    int lacking_count;
    Pool pool;
} Split;

// Members without a value are reported as left out. It fails if none has one, and then lists the
// columns that there are.
bool roster_split(Split *split, Roster *whole, const char *column, Error *err);
void split_clear(Split *split);
