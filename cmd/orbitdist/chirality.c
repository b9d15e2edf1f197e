#include "cmd/common/loop.h"
#include "cmd/orbitdist/tables.h"
#include "orbit/joint.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/signals.h"

#include <string.h>
#include <strings.h>

static const char *const COLUMNS[] = {"name", "chirality", NULL};

typedef struct {
    const char *name;
    double index;
    UserCells cells;
} Row;

typedef struct {
    const ComparisonSettings *settings;
    Buffer rows; // which wait until all the columns are known
    UserColumns columns;
    // Of the first shape.
    int degree;
    const char *map;
    bool warned;
} Chirality;

static bool add_index(Record *record, Buffer *out, const void *context, Error *err) {
    const ComparisonSettings *settings = ((const Chirality *)context)->settings;
    SCOPED_POOL(scratch);
    Coef coef, signal;
    double index;
    Scale scale = settings->signal ? settings->scale : SCALE_NONE; // alone, size changes nothing
    if (!record_get_scaled_coef(record, settings->model, scale, &coef, scratch, err) ||
        !record_scale_curvature(record, settings->model, scale, err))
        return false;
    if (settings->signal && (!record_get_signal(record, settings->signal, &signal, scratch, err) ||
                             !joint_init(&coef, &coef, &signal, settings->weight, scratch, err)))
        return false;
    if (!orbit_chirality(&index, &coef, err))
        return false;
    buffer_add(out, &index, sizeof index);
    return true;
}

// The table has no column for L or the map, so a change of either would pass unseen.
static bool check_kind(Cli *cli, Chirality *run, const Record *record) {
    int degree = record_degree(record, run->settings->model);
    const char *map = record_map_name(record);
    if (run->degree < 0) {
        run->degree = degree;
        run->map = pool_printf(&cli->pool, "%s", map);
        if (!run->map)
            return cli_out_of_memory(cli);
    } else if (!run->warned && (degree != run->degree || strcasecmp(map, run->map) != 0)) {
        run->warned = true;
        cli_report(cli, STATUS_OK,
                   "%s: warning: it has L = %d and the %s map, but the first shape has L = %d and "
                   "the %s map; their indices are not comparable",
                   record->name, degree, map, run->degree, run->map);
    }
    return true;
}

static bool keep_row(Cli *cli, Record *record, const Buffer *out, void *context) {
    Chirality *run = context;
    if (record_error(record))
        return true;
    Row row = {.name = pool_printf(&cli->pool, "%s", record->name)};
    memcpy(&row.index, out->data, sizeof row.index);
    Error err;
    if (!row.name || !user_columns_add(&run->columns, record, &row.cells, &err))
        return cli_out_of_memory(cli);
    buffer_add(&run->rows, &row, sizeof row);
    return run->rows.failed ? cli_out_of_memory(cli) : check_kind(cli, run, record);
}

static void write_rows(Cli *cli, const Chirality *run) {
    SCOPED_BUFFER(out);
    Table table = {out, cli->json, user_headings(COLUMNS, &run->columns, "", &cli->pool), 0};
    if (!table.columns) {
        cli_out_of_memory(cli);
        return;
    }
    const Row *rows = (const Row *)run->rows.data;
    table_header(&table);
    for (size_t i = 0; cli_write(cli, out) && i < run->rows.size / sizeof *rows; i++) {
        buffer_truncate(out, 0);
        table_text(&table, rows[i].name);
        table_number(&table, rows[i].index);
        table_user_cells(&table, &run->columns, rows[i].cells);
    }
}

void distances_write_chirality(Cli *cli, const ComparisonSettings *settings) {
    Chirality run = {settings, .degree = -1};
    cli_each(cli, &(Loop){.work = add_index, .emit = keep_row, .context = &run});
    write_rows(cli, &run);
    buffer_clear(&run.rows);
    user_columns_clear(&run.columns);
}
