// The columns that shapes bring to a table: the user's, and those that say which object of its
// file each shape is.
#pragma once

#include "io/table/writer.h"
#include "stream/record.h"

// In the order first met. Zero-initialize to start.
typedef struct {
    const char **names;
    int count;
    Pool pool;
} UserColumns;

// One shape's cells, in the columns that were known when it was added. NULL where it has none.
typedef struct {
    const char **texts;
    int count;
} UserCells;

// Learns the record's columns and copies its cells, which last as long as `columns`.
bool user_columns_add(UserColumns *columns, const Record *record, UserCells *cells, Error *err);
void user_columns_clear(UserColumns *columns);

// `before`, and then each column's name after prefix, with "user_" in front if `before` has it.
// Both lists end with NULL. NULL if memory runs out or `before` is NULL.
const char *const *user_headings(const char *const *before, const UserColumns *columns,
                                 const char *prefix, Pool *pool);
// NULL and "" are both an empty cell.
void table_user_cell(Table *table, const char *text);
// Writes a cell for each of the columns.
void table_user_cells(Table *table, const UserColumns *columns, UserCells cells);
