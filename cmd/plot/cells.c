#include "cmd/plot/cells.h"

#include "base/number.h"
#include "io/table/cell.h"

#include <math.h>

bool read_number(double *value, const Sheet *sheet, size_t row, int column, Error *err) {
    const char *cell = sheet_cell(sheet, row, column);
    if (number_from_text(cell, value))
        return true;
    *value = NAN;
    return cell_is_missing(cell) ||
           FAIL(err, "line %zu: \"%.40s\" in the column %s is not a plain number",
                sheet->lines[row], cell, sheet->columns[column]);
}
