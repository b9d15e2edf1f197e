#include "cmd/common/batch.h"
#include "cmd/orbitdist/pair_table.h"
#include "cmd/orbitdist/tables.h"
#include "io/table/names.h"

// Numbers the pairs a < b row by row. Counted from the end, the rows have 1, 2, 3... pairs.
static void nth_pair(size_t item, size_t count, size_t *a, size_t *b) {
    size_t from_end = count * (count - 1) / 2 - 1 - item;
    size_t row = (size_t)sqrt(2 * (double)from_end) + 1;
    while (row * (row + 1) / 2 > from_end)
        row--;
    *a = count - 2 - row;
    *b = count - 1 - (from_end - row * (row + 1) / 2);
}

static bool add_any_pair(Buffer *out, size_t item, int thread, const void *context, Error *err) {
    const PairTable *table = context;
    const Comparison *comparison = table->comparison;
    size_t a = item / comparison->b.count, b = item % comparison->b.count;
    if (!comparison->settings->against)
        nth_pair(item, comparison->a.count, &a, &b);
    return comparison->a.items[a].failed || comparison->b.items[b].failed ||
           pair_table_row(out, table, (Pair){a, .b = b}, thread, err);
}

void distances_write_all(const Comparison *comparison) {
    size_t count = comparison->a.count;
    bool against = comparison->settings->against;
    if (!against && count == 1)
        cli_report(comparison->cli, STATUS_OK,
                   "note: one shape makes no pair; give more, or use --against or --chirality");
    size_t pairs = against ? count * comparison->b.count : count * (count - 1) / 2;
    SCOPED_POOL(scratch);
    PairTable table;
    if (pair_table_start(&table, comparison, NULL, scratch))
        cli_write_batch(comparison->cli, &(Batch){add_any_pair, &table, pairs,
                                                  comparison_grain(comparison), "pairs"});
}

typedef struct {
    PairTable table;
    int *a, *b;
} Listed;

static bool add_listed_pair(Buffer *out, size_t item, int thread, const void *context, Error *err) {
    const Listed *listed = context;
    return pair_table_row(out, &listed->table,
                          (Pair){listed->a[item], listed->b[item], .row = item}, thread, err);
}

static bool match_column(int **matches, const Sheet *pairs, const char *column,
                         const ShapeList *list, Pool *pool, Error *err) {
    const char **typed = sheet_cells(pairs, sheet_column(pairs, column), pool);
    const char **names = POOL_NEW(pool, const char *, list->count);
    *matches = POOL_NEW(pool, int, pairs->row_count);
    if (!typed || !names || !*matches)
        return out_of_memory(err);
    for (size_t row = 0; row < pairs->row_count; row++)
        if (!*typed[row])
            return FAIL(err, "line %zu has no name in column %s; fill it in or remove the line",
                        pairs->lines[row], column);
    for (size_t i = 0; i < list->count; i++)
        names[i] = list->items[i].name;
    return names_match(typed, pairs->row_count, names, list->count, NAMES_MAY_REPEAT, *matches,
                       err) ||
           FAIL_AGAIN(err, "column %s: %s", column, err->message);
}

void distances_write_listed(const Comparison *comparison, const Sheet *pairs, const char *path) {
    SCOPED_POOL(scratch);
    Listed listed;
    Error faults[2];
    bool matched[] = {match_column(&listed.a, pairs, "a", &comparison->a, scratch, &faults[0]),
                      match_column(&listed.b, pairs, "b", &comparison->b, scratch, &faults[1])};
    for (int column = 0; column < 2; column++)
        if (!matched[column])
            cli_report(comparison->cli, STATUS_USAGE, "%s: %s", path, faults[column].message);
    if (matched[0] && matched[1] && pair_table_start(&listed.table, comparison, pairs, scratch))
        cli_write_batch(comparison->cli, &(Batch){add_listed_pair, &listed, pairs->row_count,
                                                  comparison_grain(comparison), "pairs"});
}
