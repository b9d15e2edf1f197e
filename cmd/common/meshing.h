// The options and the input of sh-mesh, which sh-describe has too.
#pragma once

#include "cmd/common/cli.h"
#include "io/volume/label_records.h"
#include "stage/mesh.h"

// It points into itself, so it cannot be copied.
typedef struct {
    Option options[MAX_OPTIONS];
    MeshSettings mesh; // for stage_mesh

    // Private.
    LabelRequest request;
    const char *names, *frame, *spacing, *unit;
    int channel, matrix, handedness;
} Meshing;

// Before cli_start: fills in the options, and has the command read volumes and damaged meshes.
void meshing_prepare(Meshing *meshing, Command *command);
// After it: exits on wrong usage.
void meshing_start(Meshing *meshing, Cli *cli);
