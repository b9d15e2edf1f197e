#include "cmd/orbitdist/pair_table.h"

#define MATRIX_COLUMNS(m) m "11", m "12", m "13", m "21", m "22", m "23", m "31", m "32", m "33"

enum { PLAIN_COUNT = 5 };
static const char *const MEASURED[] = {
    "a", "b", "distance", "relative", "lower", MATRIX_COLUMNS("q"), MATRIX_COLUMNS("r")};

static bool choose_copied(PairTable *table, Pool *pool) {
    const Sheet *listed = table->listed;
    UserColumns *copied = &table->copied;
    copied->names = POOL_NEW(pool, const char *, listed->column_count);
    table->copied_indices = POOL_NEW(pool, int, listed->column_count);
    if (!copied->names || !table->copied_indices)
        return false;
    for (int i = 0; i < listed->column_count; i++) {
        if (i == sheet_column(listed, "a") || i == sheet_column(listed, "b"))
            continue;
        copied->names[copied->count] = listed->columns[i];
        table->copied_indices[copied->count++] = i;
    }
    return true;
}

bool pair_table_start(PairTable *table, const Comparison *comparison, const Sheet *listed,
                      Pool *pool) {
    const ComparisonSettings *settings = comparison->settings;
    const char *measured[sizeof MEASURED / sizeof *MEASURED + 3] = {0};
    int count = PLAIN_COUNT;
    if (settings->rotation)
        count += settings->model->is_vector ? 18 : 9;
    for (int i = 0; i < count; i++)
        measured[i] = MEASURED[i];
    if (settings->either_hand)
        measured[count++] = "mirrored";
    if (settings->signal)
        measured[count++] = "signal_distance";
    *table = (PairTable){comparison, .measured_count = count, .listed = listed};
    if (listed && !choose_copied(table, pool))
        return cli_out_of_memory(comparison->cli);
    table->headings = user_headings(measured, comparison->a.columns, "a_", pool);
    table->headings = user_headings(table->headings, comparison->b.columns, "b_", pool);
    table->headings = user_headings(table->headings, &table->copied, "", pool);
    if (!table->headings)
        return cli_out_of_memory(comparison->cli);
    return cli_write_header(comparison->cli, table->headings);
}

static void add_matrix(Table *row, Mat3 m) {
    for (int i = 0; i < 9; i++)
        table_number(row, m.at[i / 3][i % 3]);
}

static bool add_measures(Table *row, const Comparison *comparison, Pair pair, int thread,
                         Error *err) {
    const ComparisonSettings *settings = comparison->settings;
    PairMatch match;
    if (pair.match)
        match = *pair.match;
    else if (!comparison_measure(&match, comparison, pair.a, pair.b, INFINITY, thread, err))
        return false;
    double size = settings->metric == METRIC_ORBIT ? comparison->a.items[pair.a].shape.size : NAN;
    table_number(row, match.orbit.distance);
    table_number(row, match.orbit.distance / size);
    table_number(row, match.orbit.lower);
    if (settings->rotation)
        add_matrix(row, match.orbit.sphere);
    if (settings->rotation && settings->model->is_vector)
        add_matrix(row, match.orbit.ambient);
    if (settings->either_hand)
        table_integer(row, match.mirrored);
    if (!settings->signal)
        return true;
    double apart;
    if (!comparison_signal_distance(&apart, comparison, pair.a, pair.b, &match, err))
        return false;
    table_number(row, apart);
    return true;
}

bool pair_table_row(Buffer *out, const PairTable *table, Pair pair, int thread, Error *err) {
    const Comparison *comparison = table->comparison;
    const ComparedShape *p = &comparison->a.items[pair.a], *q = &comparison->b.items[pair.b];
    Table row = {out, comparison->cli->json, table->headings, 0};
    table_text(&row, p->name);
    table_text(&row, q->name);
    if (p->failed || q->failed) {
        for (int i = 2; i < table->measured_count; i++)
            table_text(&row, NULL);
    } else if (!add_measures(&row, comparison, pair, thread, err)) {
        return false;
    }
    table_user_cells(&row, comparison->a.columns, p->cells);
    table_user_cells(&row, comparison->b.columns, q->cells);
    for (int i = 0; i < table->copied.count; i++)
        table_user_cell(&row, sheet_cell(table->listed, pair.row, table->copied_indices[i]));
    return true;
}
