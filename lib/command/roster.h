// The shapes of a command that needs them all at once, and the cohort that they make.
#pragma once

#include "cli/cli.h"
#include "stats/cohort.h"

// A row of the cohort.
typedef struct {
    Record *record;
    bool mirrored;
} Member;

// Zero-initialize to start.
typedef struct {
    RecordList records; // all of them, failed ones too, in the input's order
    // At first, the shapes that have not failed. They are sorted by name, so that no result depends
    // on the input's order. A caller may choose among them before roster_align.
    Member *members;
    int count;
    Cohort cohort; // set by roster_align
    Pool pool;
} Roster;

// Reads the command's inputs, and keeps only one model of each. False after a failure of the
// whole, which it reports.
bool roster_read(Roster *roster, Cli *cli, int model, Scale scale);
// Reads them and leaves them as they are.
bool roster_read_whole(Roster *roster, Cli *cli);

// Sorts runs of so many members by the name of their first.
void roster_sort(Roster *roster, int run);

typedef enum { ALIGN_ALWAYS, ALIGN_IF_NEEDED } AlignWhen;

// Checks that the members, of which there is at least one, may be compared, and makes their cohort.
// It is aligned to its mean unless `when` allows for members that are all marked with one frame.
bool roster_align(Roster *roster, Cli *cli, AlignWhen when, Error *err);

// Writes all the records as the output stream.
void roster_write(Roster *roster, Cli *cli);
void roster_clear(Roster *roster);
