// The tables of --groups and --pairs, joined to the shapes of a roster.
//
// An ambiguous or repeated name is an error. Names without a shape and shapes without a row are
// reported with the status of a failed shape, and the rest go on.
#pragma once

#include "cohort/roster.h"
#include "stats/factor.h"

#define GROUP_COLUMN "group"

enum {
    JOIN_NEEDS_GROUP = 1, // the table must have that column
    JOIN_BY_FILE = 2,     // rows may name files, and then each serves all the labels of its file
};

// Gives each shape the cells of its row as columns. If the table has groups, a shape without a
// row has none.
bool subjects_join_groups(Roster *roster, const char *path, unsigned rules, Error *err);

// Makes the members a, b, a, b... of the rows whose two shapes are both usable, and gives each `a`
// the other cells of its row as columns.
bool subjects_join_pairs(Roster *roster, const char *path, bool mirror_b, Error *err);

// That column of every `step`th member, empty where it has none. NULL if memory runs out.
const char **subjects_column(Roster *roster, const char *column, int step);

// Keeps the runs of `step` members whose first has a value in that column, and reports the others.
// Fails if no shape has the column.
bool subjects_keep_with(Roster *roster, const char *column, int step, Error *err);

// The levels of count cells of that column. It warns of spellings that it merges.
bool subjects_factor(Factor *factor, Roster *roster, const char *column, const char **cells,
                     int count, Error *err);
// The groups of the members, among which "" stands for none.
bool subjects_groups(Factor *groups, Roster *roster, Error *err);

bool subjects_have_groups(const Factor *groups);

// Lists the names that several members share, which must still be sorted by name. With
// refuse_copies it fails if two of them are also one shape.
bool subjects_check_repeats(const Roster *roster, bool refuse_copies, Error *err);

// Always false. The message lists the members' columns, and names the option that adds more.
bool subjects_lack_column(const Roster *roster, const char *column, const char *option, Error *err);
