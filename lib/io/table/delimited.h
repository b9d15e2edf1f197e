// The cells of delimited text, one after another. Not by libcsv, which conda-forge lacks: it would
// end the installation without root.
#pragma once

#include "io/scan.h"

typedef struct {
    Scan scan;
    char delimiter; // a space stands for any run of blanks
    size_t line;
    bool row_ended, quote_open;
} Cursor;

// Without the blanks around it. If it was quoted, its own quotes are still doubled. The last cell
// of a row sets row_ended, and a quote that is never closed sets quote_open.
Word cursor_next_cell(Cursor *cursor, bool *quoted);
