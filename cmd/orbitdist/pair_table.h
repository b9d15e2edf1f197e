// The rows of the tables that have one for each pair.
#pragma once

#include "cmd/orbitdist/comparison.h"
#include "io/table/sheet.h"

typedef struct {
    const Comparison *comparison;
    const char *const *headings;
    int measured_count;  // of the first headings: the names, and what is measured
    const Sheet *listed; // the table that lists the pairs, or NULL
    UserColumns copied;  // its other columns
    int *copied_indices;
} PairTable;

// Writes the header. False after a failure, which it reports.
bool pair_table_start(PairTable *table, const Comparison *comparison, const Sheet *listed,
                      Pool *pool);

typedef struct {
    size_t a, b;
    size_t row;             // of the table that lists it, if there is one
    const PairMatch *match; // if it has been measured already
} Pair;

// Measures the pair. Its values are empty if either shape has failed.
bool pair_table_row(Buffer *out, const PairTable *table, Pair pair, int thread, Error *err);
