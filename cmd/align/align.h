// The parts of sh-align. Each reports its failures.
#pragma once

#include "cmd/common/cli.h"
#include "cohort/reference.h"

typedef struct {
    const char *against, *by, *together;
    AlignRule rule;
    Model model;
    Scale scale;
    double blend; // negative if not given
    bool table, keep_case;
} AlignSettings;

// Aligns each input by itself to the one shape of --against. Returns the exit status.
int align_each(Cli *cli, const AlignSettings *settings);
// Reads all inputs, and aligns them to their means, or to those of --against.
void align_all(Cli *cli, const AlignSettings *settings);

// A row for each record, with how it was moved.
void align_write_table(Cli *cli, const RecordList *records);
