#include "cmd/invariants/table.h"

#include "cmd/common/loop.h"
#include "cmd/common/wide.h"
#include "invariant/features.h"
#include "io/table/writer.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

enum { STREAMED_CHUNK = 1 << 16, STRATUM_COLUMN = 10 };

static const char *const PARITY_NAMES[] = {"even", "odd", "none"};

typedef struct {
    const SetRequest *request;
    const char *columns[STRATUM_COLUMN + 2];
    bool json, is_wide;
    Wide wide;
    UnitWatch units;
} Writer;

// The sink for one shape.
typedef struct {
    const char *name, *model, *scale, *map;
    double degree;
    Table rows;
    Cli *direct; // given, the rows go to its output as they come
} Rows;

static bool put_row(void *context, const Invariant *invariant, Error *err) {
    Rows *rows = context;
    Table *table = &rows->rows;
    table_text(table, rows->name);
    table_text(table, invariant->name);
    if (invariant->degree > 0)
        table_integer(table, invariant->degree);
    else
        table_text(table, NULL);
    table_text(table, PARITY_NAMES[invariant->parity]);
    table_exact(table, invariant->value);
    table_exact(table, invariant->normalized);
    table_text(table, rows->model);
    table_number(table, rows->degree);
    table_text(table, rows->scale);
    table_text(table, rows->map);
    if (table->columns[STRATUM_COLUMN])
        table_text(table, invariant->stratum);
    if (!rows->direct || table->out->size < STREAMED_CHUNK)
        return buffer_ok(table->out, err);
    bool written = cli_write(rows->direct, table->out);
    buffer_truncate(table->out, 0);
    return written || FAIL(err, "its monomials were cut short");
}

// Measures alone need no coefficients, and the features use both models.
static Rows rows_start(const Writer *writer, const Record *record, Buffer *out) {
    const SetRequest *request = writer->request;
    Scale applied = request->scale == SCALE_NONE ? record_scale(record) : request->scale;
    int degree = record_degree(record, request->model);
    return (Rows){record->name,
                  degree < 0 ? NULL : request->model->name,
                  scale_name(applied),
                  degree < 0 ? NULL : record_map_name(record),
                  degree < 0 ? NAN : (double)degree,
                  .rows = {.out = out, .json = writer->json, .columns = writer->columns}};
}

static bool add_cells(Record *record, const Rows *rows, const SetRequest *request, bool *has_signs,
                      Error *err) {
    Buffer *cells = rows->rows.out;
    wide_text(cells, "model", rows->model);
    wide_number(cells, "L", rows->degree);
    wide_text(cells, "scale", rows->scale);
    wide_text(cells, "map", rows->map);
    return record_invariant_cells(record, request, cells, has_signs, err);
}

// The long table's monomials may run to gigabytes, so here they are only checked.
static bool tabulate(Record *record, Buffer *out, const void *context, Error *err) {
    const Writer *writer = context;
    Rows rows = rows_start(writer, record, out);
    bool has_signs;
    if (writer->is_wide
            ? !add_cells(record, &rows, writer->request, &has_signs, err)
            : !record_invariants(record, writer->request, true, put_row, &rows, &has_signs, err))
        return false;
    if (has_signs && record_handedness_unknown(record))
        record_tell(record, "its file does not say if this is the shape or its mirror image, so "
                            "only the even invariants can be trusted");
    return true;
}

static bool stream_monomials(Cli *cli, const Writer *writer, Record *record) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(out);
    Error err;
    const SetRequest *request = writer->request;
    Expansion shape;
    Rows rows = rows_start(writer, record, out);
    rows.direct = cli;
    if (record_get_expansion(record, request->model, request->scale, &shape, scratch, &err) &&
        invariants_evaluate(&shape, SET_MONOMIALS, &request->options,
                            &(InvariantSink){put_row, NULL, &rows}, &err))
        return cli_write(cli, out);
    cli_report(cli, STATUS_BROKEN, "%s: %s", record->name, err.message);
    return false;
}

static bool emit(Cli *cli, Record *record, const Buffer *out, void *context) {
    Writer *writer = context;
    unit_watch_add(&writer->units, cli, writer->request, record);
    if (writer->is_wide)
        return wide_add_row(&writer->wide, cli, record, out);
    if (!cli_write(cli, out))
        return false;
    return record_error(record) || !request_has(writer->request, SET_MONOMIALS) ||
           stream_monomials(cli, writer, record);
}

void invariant_table_write(const SetRequest *request, bool wide, Cli *cli) {
    bool framed = request_has(request, SET_FRAME) || request_has(request, SET_MONOMIALS);
    Writer writer = {request,
                     {"name", "invariant", "degree", "parity", "value", "normalized", "model", "L",
                      "scale", "map", framed ? "stratum" : NULL},
                     .json = cli->json,
                     .is_wide = wide,
                     .wide.reserved_prefix =
                         request_has(request, SET_FEATURES) ? FEATURE_PREFIX : NULL};
    if (!wide && !cli_write_header(cli, writer.columns))
        return;
    cli_each(cli, &(Loop){.work = tabulate, .emit = emit, .context = &writer});
    if (wide)
        wide_finish(&writer.wide, cli);
}
