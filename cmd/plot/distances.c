#include "cmd/plot/distances.h"

#include "cmd/plot/cells.h"
#include "draw/figures.h"
#include "io/table/cell.h"

enum { MAX_MATRIX_CELLS = 100000000 };

static bool matrix_from_square(NamedMatrix *matrix, const Sheet *sheet, Pool *pool, Error *err) {
    int name = sheet_column(sheet, "name"), width = sheet->column_count - 1;
    if (width == 0 || sheet_column(sheet, "chirality") >= 0)
        return FAIL(err, "it has no shapes for columns");
    double *values = pool_raw(pool, sheet->row_count, width * sizeof(double));
    const char **shapes = POOL_RAW(pool, const char *, width);
    *matrix =
        (NamedMatrix){(int)sheet->row_count, width, sheet_cells(sheet, name, pool), shapes, values};
    if (!values || !shapes || !matrix->row_names)
        return out_of_memory(err);
    for (int k = 0; k < width; k++) {
        int column = k + (k >= name);
        char *shape = pool_printf(pool, "%s", sheet->columns[column]);
        if (!shape)
            return out_of_memory(err);
        cell_unescape(shape);
        shapes[k] = shape;
        for (size_t row = 0; row < sheet->row_count; row++)
            if (!read_number(&values[row * width + k], sheet, row, column, err))
                return false;
    }
    return true;
}

// Pairs from one set of shapes fill both halves of a square; pairs from two sets, a rectangle.
static bool matrix_from_pairs(NamedMatrix *matrix, const Sheet *sheet, Pool *pool, Error *err) {
    int ends[] = {sheet_column(sheet, "a"), sheet_column(sheet, "b")};
    int distance = sheet_column(sheet, "distance");
    NameList rows, columns, both;
    if (!sheet_list_names(&rows, sheet, ends, 1, pool, err) ||
        !sheet_list_names(&columns, sheet, ends + 1, 1, pool, err) ||
        !sheet_list_names(&both, sheet, ends, 2, pool, err))
        return false;
    bool square = both.count < rows.count + columns.count;
    if (square)
        rows = columns = both;
    size_t width = columns.count, count = rows.count * width;
    if (count > MAX_MATRIX_CELLS)
        return FAIL(err, "%d by %d shapes are too many for a heat map", rows.count, columns.count);
    double *values = POOL_RAW(pool, double, count);
    if (!values)
        return out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    for (size_t row = 0; row < sheet->row_count; row++) {
        size_t a = rows.numbers[square ? 2 * row : row];
        size_t b = columns.numbers[square ? 2 * row + 1 : row];
        if (!read_number(&values[a * width + b], sheet, row, distance, err))
            return false;
        if (square && isnan(values[b * width + a]))
            values[b * width + a] = values[a * width + b];
    }
    *matrix = (NamedMatrix){rows.count, columns.count, rows.names, columns.names, values};
    return true;
}

bool plot_pairs(Canvas *canvas, const Sheet *sheet, Error *err) {
    SCOPED_POOL(scratch);
    NamedMatrix matrix;
    return matrix_from_pairs(&matrix, sheet, scratch, err) && heat_map(canvas, &matrix, err);
}

bool plot_matrix(Canvas *canvas, const Sheet *sheet, Error *err) {
    SCOPED_POOL(scratch);
    NamedMatrix matrix;
    if (!matrix_from_square(&matrix, sheet, scratch, err))
        return FAIL_AGAIN(err,
                          "%s, so this is no distance matrix; to chart two columns, give -x and -y",
                          err->message);
    return heat_map(canvas, &matrix, err);
}
