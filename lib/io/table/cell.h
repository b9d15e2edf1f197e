// Numbers and escapes in the cells of a spreadsheet.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// In any letter case. words ends with NULL.
bool cell_is_among(const char *cell, const char *const *words);
// Whether the cell is empty or says so: "NA", "n/a", "NaN", "-", "#N/A" and the like.
bool cell_is_missing(const char *cell);
// Whether it is like "1,234", which its column left open: a thousand or so, or one or so. Whoever
// needs its value must ask the user to write it plainly, and not take it for a category.
bool cell_is_ambiguous(const char *cell);

// If the `count` cells, each `stride` after the last, are numbers in one convention, rewrites them
// in place as plain ones: "1.234,5" and "1,234.5" become "1234.5". Where a comma could be either
// mark, it is decimal if comma_is_decimal, and otherwise the cells are left.
void cells_make_plain(char **cells, size_t count, size_t stride, bool comma_is_decimal);

// Undoes, in place, what our own tables do to text. A cell with any other backslash was not written
// so, and keeps them all.
void cell_unescape(char *cell);
