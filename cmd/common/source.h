// The shapes of a command's inputs, one after another: streams, other files and --from tables.
#pragma once

#include "base/limits.h"
#include "cmd/common/cli.h"
#include "io/table/file_list.h"
#include "stage/mesh.h"

typedef struct {
    RecordList records;
    size_t taken;
} Queue;

typedef struct {
    Cli *cli;
    FileList list; // the operands, then the rows of --from
    size_t opened;
    bool missed_input, reads_output; // as in Cli
    Input *input;                    // while a stream or a remainder is being read
    char stem[MAX_NAME_BYTES + 1];   // of its path
    Remainder remainder;
    ShsReader reader;
    size_t stream_records;
    Queue decoded;                  // the shapes of another kind of file
    Queue parts;                    // of a shape that was split
    size_t omitted[OMISSION_COUNT]; // objects that the command's options left out
    bool kept_any;
    Pool signal_pool; // of the last origin
    Pool pool;
} Source;

// Reads path alone if it is not NULL. False after a failure, which it reports.
bool source_open(Source *source, Cli *cli, const char *path);
// Reports how many objects were left out.
void source_close(Source *source);

// A file that cannot be read gives an error record. After SHS_BROKEN the next input follows.
ShsResult source_next(Source *source, Record *record, Error *err);
