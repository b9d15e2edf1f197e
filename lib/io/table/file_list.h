// The table of --from: a `path` column, and optionally `name`, `label`, the files of signals
// and the user's own columns.
#pragma once

#include "io/format.h"

typedef struct {
    const char *path;         // to open
    const char *given;        // the same less the folder of the table, if it was found from there
    const char *name, *label; // NULL if not given
    const char **values;      // of the user's columns
    SignalFile *signals;      // those whose cells are filled
    int signal_count;
} ListedFile;

typedef struct {
    ListedFile *files;
    size_t count;
    const char **columns; // the names of the user's columns
    int column_count;
} FileList;

bool file_list_read(FileList *list, const char *path, const char *encoding, Pool *pool, Error *err);
