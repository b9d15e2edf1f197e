// The options and the input of sh-mesh, which sh-describe has too.
#pragma once

#include "cmd/common/cli.h"
#include "io/volume/label_records.h"
#include "io/volume/signal_images.h"
#include "stage/mesh.h"

// It points into itself, so it cannot be copied.
typedef struct {
    Option options[MAX_OPTIONS];
    Texts signals; // the arguments of --signal

    // Private.
    MeshSettings mesh;
    SignalImages images;
    SignalImages *shared_images; // the same, for threads that see the rest as constant
    LabelRequest request;
    const char *names, *frame, *spacing, *unit, *depth;
    int channel, matrix, handedness;
} Meshing;

// Before cli_start: fills in the options, and has the command read volumes and damaged meshes.
void meshing_prepare(Meshing *meshing, Command *command);
// After it: exits on wrong usage.
void meshing_start(Meshing *meshing, Cli *cli);
// Whether the options ask for anything that a stored surface can no longer be given.
bool meshing_is_chosen(const Meshing *meshing);
// The Stage that makes the surface, and samples the images of signals on it. It takes the Meshing.
bool meshing_stage(Record *record, const void *meshing, Error *err);
void meshing_clear(Meshing *meshing);
