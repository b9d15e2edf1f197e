// The table of sh-invariants, long or wide.
#pragma once

#include "cmd/common/invariants.h"

// Reads the command's inputs and writes the table.
void invariant_table_write(const SetRequest *request, bool wide, Cli *cli);
