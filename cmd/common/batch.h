// Output that is computed on all threads and written in order, in bounded memory.
#pragma once

#include "cmd/common/cli.h"

typedef struct {
    // Appends the text of one item. thread is below cli->threads, for scratch.
    bool (*write)(Buffer *out, size_t item, int thread, const void *context, Error *err);
    const void *context;
    size_t count;
    size_t grain;       // items that take about a millisecond together
    const char *things; // what progress calls the items
} Batch;

// False after a failure, which it reports.
bool cli_write_batch(Cli *cli, const Batch *batch);
