// From the records of rosters to cohorts of one model, degree and unit.
#pragma once

#include "cohort/comparable.h"
#include "cohort/roster.h"
#include "stream/posed.h"

// Zero-initialize, or start with the set and the axes of the references that the shapes will meet.
typedef struct {
    Comparable set;
    Space axes;        // that of the first by name that has one
    bool in_one_frame; // in each roster, all are marked with one frame
} Loading;

// Checks that all members may be compared, converts them to the unit of the first by name that has
// one, and fills each roster's cohort with the coefficients as they are. No roster is empty.
bool rosters_load(Loading *loading, Roster *rosters, int count, Error *err);
