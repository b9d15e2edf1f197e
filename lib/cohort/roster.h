// The shapes of a study, all at once, and the cohort that they make.
#pragma once

#include "cohort/listener.h"
#include "stats/cohort.h"
#include "stats/motion.h"
#include "stream/record.h"

#include <stdint.h>

// A row of the cohort.
typedef struct {
    Record *record;
    bool mirrored;
    Motion motion; // from the record to the row; set by roster_pose
} Member;

// Start with the listener, the threads and the records, and all else zero.
typedef struct {
    Listener listener;
    int threads;
    const char *encoding; // of the user's tables, or NULL
    RecordList records;   // all of them, failed ones too, in the input's order
    bool keep_case;       // groups and categories that differ only in it stay apart
    // At first, the shapes that have not failed. They are sorted by name, so that no result depends
    // on the input's order. A caller may choose among them before they are posed.
    Member *members;
    int count;
    Cohort cohort; // set by roster_pose
    Pool pool;
} Roster;

// Makes members of the records that have not failed.
bool roster_enrol(Roster *roster, Error *err);
// Sorts runs of so many members by the name of their first.
void roster_sort(Roster *roster, int run);

// The frame that all the members are marked with, if there is one.
bool roster_find_frame(const Roster *roster, uint64_t *frame, bool *found, Error *err);

void roster_clear(Roster *roster);
