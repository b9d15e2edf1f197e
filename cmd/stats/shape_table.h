// A table with rows for each shape, in the input's order: its name, the verb's own columns, and
// then the user's.
#pragma once

#include "cmd/stats/verb.h"
#include "io/table/writer.h"

typedef struct {
    const char *const *columns; // the verb's own; ends with NULL
    // Then so many more, such as pc1 and pc2.
    const char *prefix;
    int first_number, numbered;
    const char *replaced; // a user's column that one of the verb's own stands for, or NULL
    // How many rows a result has, or NULL for one.
    int (*rows)(const void *result);
    // Adds the verb's cells of one of them.
    void (*fill)(Table *table, const void *result, int row, int numbered);
    bool lists_failures; // failed shapes have a row too, whose result is NULL
} ShapeTable;

// Of the shapes that have a result.
bool shape_table_write(const ShapeTable *layout, const Analysis *analysis, Error *err);
