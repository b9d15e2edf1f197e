// What sh-describe was asked to do.
#pragma once

#include "cmd/common/invariants.h"
#include "cmd/common/meshing.h"
#include "cmd/common/selection.h"
#include "stage/stages.h"

typedef struct {
    Meshing meshing;
    Recipe recipe;
    SetRequest request;
    Selection selection;
    const char *save; // the file for the stream, or NULL
} Plan;

// Reads the command's inputs and writes the table.
void describe_shapes(Plan *plan, Cli *cli);
// Prints the pipe of single commands that gives the same numbers.
void describe_pipe(const Plan *plan, Cli *cli);
