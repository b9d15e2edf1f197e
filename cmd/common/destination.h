// Where shapes go: to standard output, to one file, or to a file each.
#pragma once

#include "base/file.h"
#include "cmd/common/cli.h"

// Start with `Destination destination = {cli, format, pattern};`.
typedef struct {
    Cli *cli;
    const Format *format;
    const char *pattern; // of -o, or NULL
    bool drop_failed;
    bool any_failed; // so that a failure leaves a file that exists alone

    // Private.
    size_t shape_count, good_count;
    bool failed_here; // in this command, not in an earlier one
    bool abandoned;
    Draft draft;   // of the one file
    Buffer header; // of its first shape
    Buffer held;   // for it, or for standard output
    void *paths;   // a search tree of those written
} Destination;

// Adds pattern with the name, its slashes turned to '_', in place of each "%s".
void pattern_expand(Buffer *path, const char *pattern, const char *name);

// The shape's bytes. Any thread may call it.
bool destination_format(const Destination *destination, Record *record, Buffer *shape, Error *err);
// Takes those bytes, or makes them if shape is NULL or the record has failed. Both report their
// failures; false means stop.
bool destination_add(Destination *destination, Record *record, const Buffer *shape);
void destination_finish(Destination *destination);
