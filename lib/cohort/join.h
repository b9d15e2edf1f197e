// The tables of --groups and --pairs, joined to the shapes of a roster.
//
// An ambiguous or repeated name is an error. Names without a shape and shapes without a row are
// reported with the status of a failed shape, and the rest go on.
#pragma once

#include "cohort/roster.h"

enum {
    JOIN_NEEDS_GROUP = 1, // the table must have that column
    JOIN_BY_FILE = 2,     // rows may name files, and then each serves all the labels of its file
};

// Gives each shape the cells of its row as columns. If the table has groups, a shape without a
// row has none.
bool roster_join_groups(Roster *roster, const char *path, unsigned rules, Error *err);

// Makes the members a, b, a, b... of the rows whose two shapes are both usable, and gives each `a`
// the other cells of its row as columns.
bool roster_join_pairs(Roster *roster, const char *path, bool mirror_b, Error *err);
