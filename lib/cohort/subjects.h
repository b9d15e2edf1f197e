// The columns of a roster's members, such as their groups.
#pragma once

#include "cohort/roster.h"
#include "stats/factor.h"

#define GROUP_COLUMN "group"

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

// Always false. The message lists the members' columns, and names the option that adds more.
bool subjects_lack_column(const Roster *roster, const char *column, const char *option, Error *err);
