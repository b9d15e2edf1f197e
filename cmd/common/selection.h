// Choosing shapes: --select, --exclude and --where.
#pragma once

#include "base/unit.h"
#include "cmd/common/cli.h"
#include "cmd/common/condition.h"

#include <pthread.h>

// Zero-initialize to start, and let the options fill the texts.
typedef struct {
    Texts select, exclude, where;
    bool selected[MAX_REPEATS];        // after the loop: whether each glob of `select` matched
    Condition conditions[MAX_REPEATS]; // after the start: one for each of `where`

    // Private.
    pthread_mutex_t counting; // guards `selected` and all that follows
    bool excluded[MAX_REPEATS];
    size_t answers[MAX_REPEATS][ANSWER_COUNT], kept, left_out;
    Unit unit, other_unit; // the first that was met, and another
    Buffer names;          // that the shapes have which lack a column
} Selection;

#define OPTION_WHERE(selection)                                                                    \
    {                                                                                              \
        "where", .argument = "COLUMN=VALUE", .texts = &(selection)->where, .since = 1,             \
                 .help = "keep only the shapes for which this holds; also != < > <= >="            \
    }

// After cli_start. Exits on wrong usage.
void selection_start(Selection *selection, Cli *cli);
// Any thread may ask. A failed shape passes the conditions that it cannot answer.
bool selection_keeps(Selection *selection, Record *record);
// Whether the shape's columns leave it a chance. One that has is yet to be asked about.
bool selection_may_keep(Selection *selection, const Record *record);
// Notes how many shapes the conditions kept, unless that is all or none.
void selection_tell_count(const Selection *selection, Cli *cli);
// Reports a column that no shape has as wrong usage, and notes what else may be a mistake.
void selection_finish(Selection *selection, Cli *cli);
