// The table of sh-invariants, long or wide.
#pragma once

#include "cmd/common/cli.h"
#include "invariant/sets.h"

typedef enum { WIDE_VALUE, WIDE_NORMALIZED } WideContent;

typedef struct {
    Model model;
    Scale scale;
    InvariantSet sets[SET_COUNT]; // in the order of their rows, each at most once
    int set_count;
    InvariantOptions options;
    bool wide;
    WideContent content;
} InvariantTable;

// Reads a list such as "core,power".
bool invariant_table_choose_sets(InvariantTable *table, const char *list, Error *err);
bool invariant_table_has(const InvariantTable *table, InvariantSet set);

// Reads the command's inputs and writes the table.
void invariant_table_write(const InvariantTable *table, Cli *cli);
