// Tables as people type them and spreadsheets save them: with tabs, commas, semicolons, bars or
// spaces; quotes; UTF-8, UTF-16 or Windows-1252; title rows, empty rows and comments.
#pragma once

#include "io/scan.h"

// Cells are never NULL, and have no blanks around them. A column of numbers with decimal commas or
// thousands separators is rewritten with plain ones, unless it is `name`, `path`, `label`, `a`,
// `b`.
typedef struct {
    const char **columns; // as typed; columns without a name are left out
    int column_count;
    const char **cells; // by rows
    size_t *lines;      // of each row in the file, for messages
    size_t row_count;
} Sheet;

// The header is the first row that has all the `required` columns, a list that ends with NULL.
// The path "-" is standard input. Messages start with the path. encoding may be NULL.
bool sheet_read(Sheet *sheet, const char *path, const char *encoding, const char *const *required,
                Pool *pool, Error *err);
// The same for the bytes of a file, which it may rewrite as UTF-8.
bool sheet_parse(Sheet *sheet, Buffer *bytes, const char *const *required, Pool *pool, Error *err);
// Only that rewriting. Text that is not UTF-8, and has no known encoding, is Windows-1252.
bool sheet_decode(Buffer *bytes, const char *encoding, Error *err);
// Whether UTF-8 text has such a header.
bool sheet_recognize(Scan text, const char *const *required);

// In any letter case. -1 if there is none.
int sheet_column(const Sheet *sheet, const char *name);

// Empty for column -1.
static inline const char *sheet_cell(const Sheet *sheet, size_t row, int column) {
    return column < 0 ? "" : sheet->cells[row * (size_t)sheet->column_count + (size_t)column];
}

// All the cells of a column, as names_match takes them. NULL if memory runs out.
const char **sheet_cells(const Sheet *sheet, int column, Pool *pool);

// The distinct names among some cells, in the order in which they first appear.
typedef struct {
    const char **names;
    int *numbers; // of each cell's name
    int count;
} NameList;

// Of `width` columns together, row by row.
bool sheet_list_names(NameList *list, const Sheet *sheet, const int *columns, int width, Pool *pool,
                      Error *err);
