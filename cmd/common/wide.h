// A table with a row for each shape: `name`, `status` (ok or failed), the user's columns, every
// column that any shape has, `error`, and ORIGIN_COLUMNS. Rows wait in a temporary file until all
// columns are known, so memory does not grow with the number of shapes.
#pragma once

#include "cmd/common/cli.h"

#include <stdio.h>

// Work writes a shape's cells to its `out` with these. A cell named `status` replaces "ok".
void wide_text(Buffer *cells, const char *column, const char *text);
void wide_number(Buffer *cells, const char *column, double value);
void wide_digits(Buffer *cells, const char *column, const char *digits);
// Its column comes after `error`, since a released table gains columns only at its end.
void wide_number_at_end(Buffer *cells, const char *column, double value);

// Zero-initialize to start.
typedef struct {
    const char *const *first_columns; // if given, they follow `status`; ends with NULL
    const char *error_column;         // if given, in place of `error`
    const char *reserved_prefix;      // a user's column that starts so gets another name
    const Buffer *blank_cells;        // if given, a table without rows has their columns

    // Private.
    FILE *spool;
    Buffer column_store;
    struct WideColumn *columns; // in that store
    int column_count;
    size_t row_count;
    bool failed;
    Pool pool;
} Wide;

// Call it from Emit. False after a failure, which it reports.
bool wide_add_row(Wide *wide, Cli *cli, const Record *record, const Buffer *cells);
// Writes the table and frees wide.
void wide_finish(Wide *wide, Cli *cli);
