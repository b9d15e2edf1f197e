#include "cmd/common/batch.h"
#include "cmd/orbitdist/tables.h"
#include "io/table/writer.h"

#include <stdlib.h>
#include <string.h>

// The pairs among this many shapes are kept for the other side of the diagonal. Those beyond are
// measured twice, so that memory does not grow with the number of pairs.
enum { MAX_REMEMBERED = 724 };

typedef struct {
    const Comparison *comparison;
    const char **columns;
    double *triangle; // entry (a, b), a <= b < remembered, is at b (b + 1) / 2 + a
    size_t remembered;
} Matrix;

static bool measure_entry(double *distance, const Comparison *comparison, size_t a, size_t b,
                          int thread, Error *err) {
    PairMatch match = {.orbit.distance = NAN};
    bool ok = comparison->a.items[a].failed || comparison->b.items[b].failed ||
              comparison_measure(&match, comparison, a, b, INFINITY, thread, err);
    *distance = match.orbit.distance;
    return ok;
}

static bool remember_column(Buffer *out, size_t item, int thread, const void *context, Error *err) {
    (void)out;
    const Matrix *matrix = context;
    size_t b = matrix->remembered - 1 - item; // the longest first, so that threads end together
    for (size_t a = 0; a <= b; a++)
        if (!measure_entry(&matrix->triangle[b * (b + 1) / 2 + a], matrix->comparison, a, b, thread,
                           err))
            return false;
    return true;
}

static bool add_entry(Buffer *out, size_t item, int thread, const void *context, Error *err) {
    const Matrix *matrix = context;
    const Comparison *comparison = matrix->comparison;
    size_t row = item / comparison->b.count, column = item % comparison->b.count;
    bool swap = !comparison->settings->against && column < row; // for exact symmetry
    size_t a = swap ? column : row, b = swap ? row : column;
    double distance;
    if (b < matrix->remembered)
        distance = matrix->triangle[b * (b + 1) / 2 + a];
    else if (!measure_entry(&distance, comparison, a, b, thread, err))
        return false;

    Table table = {out, comparison->cli->json, matrix->columns, column > 0 ? (int)column + 1 : 0};
    if (column == 0)
        table_text(&table, comparison->a.items[row].name);
    table_number(&table, distance);
    return true;
}

static int by_text(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

// A program that reads columns by name would lose one of the two. Sorts the columns.
static void warn_of_repeats(Cli *cli, const char **columns, size_t count) {
    qsort(columns, count, sizeof *columns, by_text);
    for (size_t i = 1; i < count; i++)
        if (strcmp(columns[i - 1], columns[i]) == 0) {
            cli_report(cli, STATUS_OK,
                       "warning: more than one column is called %s; give the shapes distinct names "
                       "with --name or --from",
                       columns[i]);
            return;
        }
}

void distances_write_matrix(const Comparison *comparison) {
    Cli *cli = comparison->cli;
    size_t width = comparison->b.count;
    size_t remembered = comparison->settings->against ? 0
                        : width < MAX_REMEMBERED      ? width
                                                      : MAX_REMEMBERED;
    SCOPED_POOL(scratch);
    Matrix matrix = {comparison, POOL_NEW(scratch, const char *, width + 2),
                     POOL_RAW(scratch, double, remembered *(remembered + 1) / 2), remembered};
    if (!matrix.columns || !matrix.triangle) {
        cli_out_of_memory(cli);
        return;
    }
    matrix.columns[0] = "name";
    for (size_t b = 0; b < width; b++)
        matrix.columns[b + 1] = comparison->b.items[b].name;
    if (cli_write_batch(cli, &(Batch){remember_column, &matrix, remembered, 1, "columns"}) &&
        cli_write_header(cli, matrix.columns))
        cli_write_batch(cli, &(Batch){add_entry, &matrix, comparison->a.count * width,
                                      comparison_grain(comparison), "entries"});
    warn_of_repeats(cli, matrix.columns, width + 1);
}
