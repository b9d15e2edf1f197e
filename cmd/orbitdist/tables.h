// The tables of sh-orbitdist, from a comparison that has been loaded. Failures are reported.
#pragma once

#include "cmd/orbitdist/comparison.h"
#include "io/table/sheet.h"

// Each pair of shapes once, or each shape with each of --against. Failed shapes have no rows.
void distances_write_all(const Comparison *comparison);
// A row for each row of a table with the columns `a` and `b`, empty where a shape failed.
void distances_write_listed(const Comparison *comparison, const Sheet *pairs, const char *path);
// The count nearest of each shape, the nearest first.
void distances_write_nearest(const Comparison *comparison, size_t count);
// The same from shortlists, which may miss some. It needs the orbit distance.
void distances_write_approximate(const Comparison *comparison, size_t count);
// A row for each a and a column for each b, failed ones too.
void distances_write_matrix(const Comparison *comparison);

// The chirality index of each input. It needs no comparison, and keeps only the rows in memory.
void distances_write_chirality(Cli *cli, const ComparisonSettings *settings);
