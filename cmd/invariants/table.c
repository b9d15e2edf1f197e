#include "cmd/invariants/table.h"

#include "cmd/common/loop.h"
#include "cmd/common/wide.h"
#include "io/table/writer.h"
#include "stage/stages.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/world.h"

#include <string.h>

enum { STREAMED_CHUNK = 1 << 16, STRATUM_COLUMN = 10 };

static const char *const PARITY_NAMES[] = {"even", "odd", "none"};

typedef struct {
    const InvariantTable *table;
    const char *columns[STRATUM_COLUMN + 2];
    bool json;
    Wide wide;
    Unit unit; // the first that is known
    bool units_differ;
} Writer;

// The sink for one shape.
typedef struct {
    const Writer *writer;
    Record *record;
    Expansion shape;
    const char *scale, *map, *stratum;
    bool has_signs; // some invariant so far changes in the mirror
    Table rows;
    Cli *direct; // given, the rows go to its output as they come
} Rows;

bool invariant_table_has(const InvariantTable *table, InvariantSet set) {
    for (int i = 0; i < table->set_count; i++)
        if (table->sets[i] == set)
            return true;
    return false;
}

bool invariant_table_choose_sets(InvariantTable *table, const char *list, Error *err) {
    for (const char *word = list;; word++) {
        word += strspn(word, " ");
        Word name = {word, strcspn(word, ", ")};
        InvariantSet set = 0;
        while (set < SET_COUNT && !word_is(name, invariant_set_name(set)))
            set++;
        if (set == SET_COUNT) {
            error_set(err, ERROR_OTHER, "there is no set \"%.*s\"; --set takes a list from",
                      WORD_SHOWN(name));
            for (set = 0; set < SET_COUNT; set++)
                error_set(err, ERROR_OTHER, "%s%c%s", err->message, set ? ',' : ' ',
                          invariant_set_name(set));
            return false;
        }
        if (!invariant_table_has(table, set))
            table->sets[table->set_count++] = set;
        word += name.length;
        if (!*word)
            return true;
    }
}

static bool put_row(void *context, const Invariant *invariant, Error *err) {
    Rows *rows = context;
    Table *table = &rows->rows;
    table_text(table, rows->record->name);
    table_text(table, invariant->name);
    if (invariant->degree > 0)
        table_integer(table, invariant->degree);
    else
        table_text(table, NULL);
    table_text(table, PARITY_NAMES[invariant->parity]);
    table_exact(table, invariant->value);
    table_exact(table, invariant->normalized);
    table_text(table, rows->shape.model->name);
    table_integer(table, rows->shape.degree);
    table_text(table, rows->scale);
    table_text(table, rows->map);
    if (table->columns[STRATUM_COLUMN])
        table_text(table, invariant->stratum);
    rows->has_signs |= invariant->parity != PARITY_EVEN;
    if (!rows->direct || table->out->size < STREAMED_CHUNK)
        return buffer_ok(table->out, err);
    bool written = cli_write(rows->direct, table->out);
    buffer_truncate(table->out, 0);
    return written || FAIL(err, "its monomials were cut short");
}

static bool put_cell(void *context, const Invariant *invariant, Error *err) {
    Rows *rows = context;
    Buffer *cells = rows->rows.out;
    if (invariant->stratum && !rows->stratum) {
        rows->stratum = invariant->stratum;
        wide_text(cells, "stratum", rows->stratum);
    }
    Number number =
        rows->writer->table->content == WIDE_VALUE ? invariant->value : invariant->normalized;
    if (number.digits)
        wide_digits(cells, invariant->name, number.digits);
    else
        wide_number(cells, invariant->name, number.value);
    rows->has_signs |= invariant->parity != PARITY_EVEN;
    return buffer_ok(cells, err);
}

// Sets that share a cause would repeat its warning.
static void warn_once(void *context, Error *doubt) {
    const char *text = error_with_remedy(doubt);
    Record *record = ((Rows *)context)->record;
    for (int i = 0; i < record->field_count; i++)
        if (!record->fields[i].inherited && strcmp(record->fields[i].value, text) == 0)
            return;
    record_warn(record, "%s", text);
}

static bool rows_start(Rows *rows, const Writer *writer, Record *record, Buffer *out, Pool *pool,
                       Error *err) {
    Scale applied =
        writer->table->scale == SCALE_NONE ? record_scale(record) : writer->table->scale;
    *rows = (Rows){writer, record, .scale = scale_name(applied), .map = record_map_name(record),
                   .rows = {.out = out, .json = writer->json, .columns = writer->columns}};
    return record_get_expansion(record, writer->table->model, writer->table->scale, &rows->shape,
                                pool, err);
}

// The long table's monomials may run to gigabytes, so here they are only checked.
static bool tabulate(Record *record, Buffer *out, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const InvariantTable *table = ((const Writer *)context)->table;
    Rows rows;
    if (!rows_start(&rows, context, record, out, scratch, err))
        return false;
    if (table->wide) {
        wide_text(out, "model", table->model->name);
        wide_number(out, "L", rows.shape.degree);
        wide_text(out, "scale", rows.scale);
        wide_text(out, "map", rows.map);
    }
    for (int i = 0; i < table->set_count; i++) {
        bool later = table->sets[i] == SET_MONOMIALS && !table->wide;
        InvariantSink sink = {table->wide ? put_cell : later ? NULL : put_row, warn_once, &rows};
        if (!invariants_evaluate(&rows.shape, table->sets[i], &table->options, &sink, err))
            return false;
        rows.has_signs |= later;
    }
    if (rows.has_signs && record_handedness_unknown(record))
        record_tell(record, "its file does not say if this is the shape or its mirror image, so "
                            "only the even invariants can be trusted");
    return true;
}

static bool stream_monomials(Cli *cli, const Writer *writer, Record *record) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(out);
    Error err;
    Rows rows;
    bool ok = rows_start(&rows, writer, record, out, scratch, &err);
    rows.direct = cli;
    if (ok && invariants_evaluate(&rows.shape, SET_MONOMIALS, &writer->table->options,
                                  &(InvariantSink){put_row, NULL, &rows}, &err))
        return cli_write(cli, out);
    cli_report(cli, STATUS_BROKEN, "%s: %s", record->name, err.message);
    return false;
}

static void check_unit(Cli *cli, Writer *writer, const Record *record) {
    Unit unit = record_unit(record);
    if (!unit || writer->units_differ || writer->table->scale != SCALE_NONE || record_error(record))
        return;
    if (!writer->unit)
        writer->unit = unit;
    writer->units_differ = unit != writer->unit;
    if (writer->units_differ)
        cli_report(cli, STATUS_OK,
                   "note: %s is in %s, but earlier shapes are in %s; each keeps its unit, so their "
                   "values cannot be compared without --scale",
                   record->name, unit->name, writer->unit->name);
}

static bool emit(Cli *cli, Record *record, const Buffer *out, void *context) {
    Writer *writer = context;
    check_unit(cli, writer, record);
    if (writer->table->wide)
        return wide_add_row(&writer->wide, cli, record, out);
    if (!cli_write(cli, out))
        return false;
    return record_error(record) || !invariant_table_has(writer->table, SET_MONOMIALS) ||
           stream_monomials(cli, writer, record);
}

void invariant_table_write(const InvariantTable *table, Cli *cli) {
    bool framed =
        invariant_table_has(table, SET_FRAME) || invariant_table_has(table, SET_MONOMIALS);
    Writer writer = {table,
                     {"name", "invariant", "degree", "parity", "value", "normalized", "model", "L",
                      "scale", "map", framed ? "stratum" : NULL},
                     .json = cli->json};
    if (!table->wide && !cli_write_header(cli, writer.columns))
        return;
    cli_each(cli, &(Loop){.work = tabulate, .emit = emit, .context = &writer});
    if (table->wide)
        wide_finish(&writer.wide, cli);
}
