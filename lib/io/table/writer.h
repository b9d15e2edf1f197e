// Tables, as TSV with a header or as JSON Lines. See formats/tables.md.
#pragma once

#include "base/buffer.h"
#include "form/expansion.h"

// Add cells from left to right; a row ends by itself after its last column.
typedef struct {
    Buffer *out;
    bool json;
    const char *const *columns; // ends with NULL
    int next;
} Table;

// JSON Lines has no header, so there this does nothing.
void table_header(Table *table);
// Stays text whatever it holds. NULL is an empty cell, and null in JSON.
void table_text(Table *table, const char *text);
// A cell of a user's column: text, but left alone if it is a number such as -1.5.
void table_user_text(Table *table, const char *text);
// Reads back exactly. A value that is not finite gives an empty cell.
void table_number(Table *table, double value);
void table_integer(Table *table, long long value);
// A number that is already written out, in JSON's syntax.
void table_digits(Table *table, const char *digits);
// With all the digits that the number has.
void table_exact(Table *table, Number number);
