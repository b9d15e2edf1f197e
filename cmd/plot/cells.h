// The numbers of a table that is drawn.
#pragma once

#include "io/table/sheet.h"

// NaN for a cell that is missing.
bool read_number(double *value, const Sheet *sheet, size_t row, int column, Error *err);
