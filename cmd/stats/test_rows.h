// The rows and the map of `test`, whether of groups, pairs or a formula.
#pragma once

#include "cmd/stats/verb.h"
#include "stats/contrast.h"

// A row of the table.
typedef struct {
    const char *test, *contrast;
    const char *value; // of --by
    Outcome outcome;
    int subjects, shapes, df;
    double p_adjusted;
} TestRow;

typedef struct {
    Shuffling shuffling;
    Buffer rows; // of TestRow
} Testing;

// Each adds its row, and returns it or NULL. It lasts until the next is added.
TestRow *add_untested_row(Testing *testing, const Analysis *analysis, const Design *design,
                          const char *test, const char *contrast, Error *err);
TestRow *add_test_row(Testing *testing, const Analysis *analysis, const Design *design,
                      const char *test, const char *contrast, Error *err);
// Corrects the p of each of the last rows for their number, after Holm.
void adjust_last_rows(Testing *testing, int count);
// Adds the row `map`, and the map to the records that were made. term may be NULL.
bool add_map(Testing *testing, Analysis *analysis, const Design *design, const char *term,
             const char *contrast, Error *err);

// The columns of a formula follow the released ones.
bool write_test_rows(const Testing *testing, const Analysis *analysis, bool of_formula, Error *err);
