// The shapes of a study, all at once, and the cohort that they make.
#pragma once

#include "cohort/listener.h"
#include "stats/cohort.h"
#include "stream/record.h"

// A row of the cohort.
typedef struct {
    Record *record;
    bool mirrored;
} Member;

// Start with the listener, the threads and the records, and all else zero.
typedef struct {
    Listener listener;
    int threads;
    const char *encoding; // of the user's tables, or NULL
    RecordList records;   // all of them, failed ones too, in the input's order
    bool keep_case;       // groups and categories that differ only in it stay apart
    // At first, the shapes that have not failed. They are sorted by name, so that no result depends
    // on the input's order. A caller may choose among them before roster_align.
    Member *members;
    int count;
    Cohort cohort; // set by roster_align
    Pool pool;
} Roster;

// Makes members of the records that have not failed.
bool roster_enrol(Roster *roster, Error *err);
// Sorts runs of so many members by the name of their first.
void roster_sort(Roster *roster, int run);

typedef enum { ALIGN_ALWAYS, ALIGN_IF_NEEDED } AlignWhen;

// Checks that the members, of which there is at least one, may be compared, converts them to the
// unit of the first by name that has one, and makes their cohort. It is aligned to its mean unless
// `when` allows for members that are all marked with one frame.
bool roster_align(Roster *roster, AlignWhen when, Error *err);

void roster_clear(Roster *roster);
