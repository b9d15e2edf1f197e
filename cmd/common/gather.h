// For the commands that need all their shapes at once.
#pragma once

#include "cmd/common/cli.h"
#include "cohort/roster.h"

// Reports what it hears, and takes a shape that is left out for a failed one.
Listener cli_listener(Cli *cli);

// Reads the command's inputs, and keeps only one model of each: `model`, or if that is NULL the
// one at hand. A shape fails if its signals are stale, or if it lacks `signal`, which may be NULL.
// False after a failure of the whole, which it reports.
bool roster_read(Roster *roster, Cli *cli, Model model, Scale scale, const char *signal);
// Reads them and leaves them as they are.
bool roster_read_whole(Roster *roster, Cli *cli);
// Writes all the records as the output stream.
void roster_write(Roster *roster, Cli *cli);
