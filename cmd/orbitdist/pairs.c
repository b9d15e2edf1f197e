#include "cmd/common/batch.h"
#include "cmd/orbitdist/tables.h"
#include "io/table/names.h"
#include "io/table/writer.h"

#define PAIR_COLUMNS "a", "b", "distance", "relative", "lower"
#define MATRIX_COLUMNS(m) m "11", m "12", m "13", m "21", m "22", m "23", m "31", m "32", m "33"

static Table pair_table(Buffer *out, const Comparison *comparison) {
    static const char *const plain[] = {PAIR_COLUMNS, NULL};
    static const char *const sphere[] = {PAIR_COLUMNS, MATRIX_COLUMNS("q"), NULL};
    static const char *const both[] = {PAIR_COLUMNS, MATRIX_COLUMNS("q"), MATRIX_COLUMNS("r"),
                                       NULL};
    const ComparisonSettings *settings = comparison->settings;
    const char *const *rotated = settings->model->is_vector ? both : sphere;
    return (Table){out, comparison->cli->json, settings->rotation ? rotated : plain, 0};
}

bool distances_write_header(const Comparison *comparison) {
    return cli_write_header(comparison->cli, pair_table(NULL, comparison).columns);
}

static void add_matrix(Table *table, Mat3 m) {
    for (int i = 0; i < 9; i++)
        table_number(table, m.at[i / 3][i % 3]);
}

bool distances_add_row(Buffer *out, const Comparison *comparison, size_t a, size_t b, int thread,
                       Error *err) {
    const ComparisonSettings *settings = comparison->settings;
    const ComparedShape *p = &comparison->a.items[a], *q = &comparison->b.items[b];
    Table table = pair_table(out, comparison);
    table_text(&table, p->name);
    table_text(&table, q->name);
    if (p->failed || q->failed) {
        while (table.next != 0)
            table_text(&table, NULL);
        return true;
    }
    OrbitMatch match;
    if (!comparison_measure(&match, comparison, a, b, INFINITY, thread, err))
        return false;
    table_number(&table, match.distance);
    table_number(&table, settings->metric == METRIC_ORBIT ? match.distance / p->shape.size : NAN);
    table_number(&table, match.lower);
    if (settings->rotation)
        add_matrix(&table, match.sphere);
    if (settings->rotation && settings->model->is_vector)
        add_matrix(&table, match.ambient);
    return true;
}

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
    const Comparison *comparison = context;
    size_t a = item / comparison->b.count, b = item % comparison->b.count;
    if (!comparison->settings->against)
        nth_pair(item, comparison->a.count, &a, &b);
    return comparison->a.items[a].failed || comparison->b.items[b].failed ||
           distances_add_row(out, comparison, a, b, thread, err);
}

void distances_write_all(const Comparison *comparison) {
    size_t count = comparison->a.count;
    bool against = comparison->settings->against;
    if (!against && count == 1)
        cli_report(comparison->cli, STATUS_OK,
                   "note: one shape makes no pair; give more, or use --against or --chirality");
    size_t pairs = against ? count * comparison->b.count : count * (count - 1) / 2;
    if (distances_write_header(comparison))
        cli_write_batch(comparison->cli, &(Batch){add_any_pair, comparison, pairs,
                                                  comparison_grain(comparison), "pairs"});
}

typedef struct {
    const Comparison *comparison;
    int *a, *b;
} Listed;

static bool add_listed_pair(Buffer *out, size_t item, int thread, const void *context, Error *err) {
    const Listed *listed = context;
    return distances_add_row(out, listed->comparison, listed->a[item], listed->b[item], thread,
                             err);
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
    Listed listed = {.comparison = comparison};
    Error faults[2];
    bool matched[] = {match_column(&listed.a, pairs, "a", &comparison->a, scratch, &faults[0]),
                      match_column(&listed.b, pairs, "b", &comparison->b, scratch, &faults[1])};
    for (int column = 0; column < 2; column++)
        if (!matched[column])
            cli_report(comparison->cli, STATUS_USAGE, "%s: %s", path, faults[column].message);
    if (matched[0] && matched[1] && distances_write_header(comparison))
        cli_write_batch(comparison->cli, &(Batch){add_listed_pair, &listed, pairs->row_count,
                                                  comparison_grain(comparison), "pairs"});
}
