// Where sh-cat's shapes go: to standard output, to one file, or to a file each.
#pragma once

#include "base/file.h"
#include "cmd/common/cli.h"

// Start with `Destination destination = {cli, format, pattern};`.
typedef struct {
    Cli *cli;
    const Format *format;
    const char *pattern; // of -o, or NULL
    // So that a failure leaves a file that exists alone.
    size_t good_count;
    bool any_failed, failed_here; // the latter in this command, not in an earlier one
                                  // Private.
    size_t shape_count;
    bool abandoned;
    Draft draft; // of the one file
    Buffer held; // for it, or for standard output
    void *paths; // a search tree of those written
} Destination;

// Adds pattern with the name, its slashes turned to '_', in place of each "%s".
void pattern_expand(Buffer *path, const char *pattern, const char *name);

// Takes the bytes of format_write. Both report their failures; false means stop.
bool destination_add(Destination *destination, const Record *record, const Buffer *shape);
void destination_finish(Destination *destination);
