// What the verbs of sh-stats share. Each is a Verb in the file of its name, and a row in main's
// list.
#pragma once

#include "cmd/common/gather.h"

typedef struct {
    Cli *cli;
    Roster roster;
    const char *groups; // the table of --groups, or NULL
    int seed;
} Analysis;

typedef struct {
    const char *name;
    const Option *options; // its own, none of which has a default; may be NULL
    bool writes_table;
    // These two may be NULL. One sees the options before any input is read. The other settles who
    // is in the analysis, and its failure is wrong usage.
    void (*check_usage)(const Analysis *analysis);
    bool (*prepare)(Analysis *analysis, Error *err);
    // Of a roster that is aligned and not empty. NULL passes the records on as they are.
    bool (*run)(Analysis *analysis, Error *err);
    bool refuses_copies; // of one subject
} Verb;

// Adds a record for a shape that was made from the roster's. name is NULL if memory ran out.
Record *add_record(RecordList *list, const Roster *roster, const char *name, Error *err);
bool records_ok(const RecordList *list, Error *err);
// As a stream, with the command's stage.
bool save_records(RecordList *list, const Cli *cli, const char *path, Error *err);
