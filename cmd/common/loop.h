// The record loop: inputs, threads, order, error records and progress, written once.
#pragma once

#include "cmd/common/cli.h"
#include "stage/stages.h"

// Runs on any thread, for each shape that has not failed. It may change the record and put text in
// out. On failure the shape becomes an error record, and out is emptied.
typedef bool (*Work)(Record *record, Buffer *out, const void *context, Error *err);
// Runs for every shape, failed ones too, one at a time and in order. It may take the record by
// copying and zeroing it. Returning false stops the loop; it reports the reason itself.
typedef bool (*Emit)(Cli *cli, Record *record, const Buffer *out, void *context);

typedef struct {
    Work work; // may be NULL
    Emit emit; // NULL writes out to standard output
    void *context;
    const char *path; // read this file in place of the command's inputs
    // Given, it sees each shape first, on any thread. One that it rejects is neither reported nor
    // counted.
    bool (*select)(Record *record, void *context);
    Stage stage; // may be NULL; it runs as work does, and before it
    const void *settings;
    // As select, but after the work and in order, for a shape that has not failed.
    bool (*keep)(Record *record, void *context);
} Loop;

// Reports failures and warnings and sets cli->status. False if the input was not all handled.
bool cli_each(Cli *cli, const Loop *loop);

// All the shapes of path, or of the command's inputs if it is NULL, after any stage.
bool cli_collect(Cli *cli, const char *path, Stage stage, const void *settings,
                 RecordList *records);

// The whole of a stream-to-stream command after cli_start. Returns the exit status.
int cli_filter(Cli *cli, Stage stage, const void *settings);
