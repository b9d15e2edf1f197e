// What the verbs of sh-stats share. Each is a Verb in the file of its name, and a row in main's
// list.
#pragma once

#include "cmd/common/gather.h"
#include "cohort/split.h"
#include "stats/vertex_measure.h"
#include "stream/posed.h"

typedef struct {
    Cli *cli;
    Roster whole;       // all the shapes
    const char *groups; // the table of --groups, or NULL
    const char *by;     // the column of --by, or NULL
    const char *signal; // what is analysed in place of the shape, or NULL
    int seed;
    Model model;
    int scale;
    int pose;
    bool needs_groups;     // in that table
    bool pools_structures; // on purpose, as left against right
    Split split;

    // The part that is being analysed: the shapes that have one value of `by`, or else all.
    Roster *roster;
    const char *value; // or NULL
    Posing posing;     // set by align_part
    Cohort signals;    // likewise, with --signal

    // What the parts have given so far.
    RecordList made;      // the verb's own records
    const void **results; // for each record of `whole`: the verb's own, or NULL
    Pool pool;
} Analysis;

// All its functions may be NULL, and without `run` the records are passed on. A failure of `begin`
// or `prepare` is wrong usage.
typedef struct {
    const char *name;
    const Option *options; // none of which has a default; may be NULL
    bool writes_table;
    bool refuses_copies; // of one subject
    bool takes_signal;
    bool reads_whole; // it chooses the model and the scale of each record itself
    // Once: before any input is read, and after that but before --groups is joined.
    void (*check_usage)(Analysis *analysis);
    bool (*begin)(Analysis *analysis, Error *err);
    // For each part: one settles who is in it, and the other analyses those, of whom there are
    // some.
    bool (*prepare)(Analysis *analysis, Error *err);
    bool (*run)(Analysis *analysis, Error *err);
    // Once, if any part was analysed.
    bool (*write)(Analysis *analysis, Error *err);
} Verb;

// The options that several verbs have.
extern struct SharedOptions { int components, level, measure; } shared_options;

#define OPTION_COMPONENTS                                                                          \
    {                                                                                              \
        "components", .argument = "K", .integer = &shared_options.components, .min = 1,            \
                      .max = 100000,                                                               \
                      .help = "pca, score: give only the first K [all scores, and 3 modes]"        \
    }
#define OPTION_LEVEL                                                                               \
    {                                                                                              \
        "level", .argument = "K", .integer = &shared_options.level, .min = 1, .max = 7,            \
                 .help = "test, values: icosphere subdivisions of the map [4]"                     \
    }
#define OPTION_MEASURE                                                                             \
    {                                                                                              \
        "measure", .argument = "displacement|log_area", .choice = &shared_options.measure,         \
                   .since = 1, .help = "test, values: what each vertex holds [displacement]"       \
    }

// With their defaults. The components are at most `available`.
int chosen_components(int available);
int chosen_level(void);
VertexMeasure chosen_measure(void);

// Makes the cohort of the part, aligned unless it is so already, and that of any signal.
bool pose_part(Analysis *analysis, Error *err);
// The same without the offsets that are mere quadrature error.
bool align_part(Analysis *analysis, Error *err);

// The part's signals, or NULL without --signal.
static inline const Cohort *part_signals(const Analysis *analysis) {
    return analysis->signal ? &analysis->signals : NULL;
}

// What is analysed: those, or else its shapes.
static inline const Cohort *part_responses(const Analysis *analysis) {
    return analysis->signal ? &analysis->signals : &analysis->roster->cohort;
}

// Where the result of one member of the part belongs.
static inline const void **result_of(const Analysis *analysis, int member) {
    return &analysis
                ->results[analysis->roster->members[member].record - analysis->whole.records.items];
}

// Adds a record for a shape that was made from the part's. name is NULL if memory ran out.
Record *add_record(RecordList *list, const Analysis *analysis, const char *name, Error *err);
bool records_ok(const RecordList *list, Error *err);
// As a stream, with the command's stage.
bool save_records(RecordList *list, const Cli *cli, const char *path, Error *err);
