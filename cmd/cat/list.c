#include "cmd/cat/tables.h"

#include "io/table/writer.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/signals.h"

static const char *const COLUMNS[] = {"name", "status", "holds", "vertices", "faces", "L",
                                      "map",  "notes",  "error", "signals",  NULL};

static void write_header(const Output *output) {
    table_header(&(Table){output->out, output->json, .columns = COLUMNS});
}

static void add_item(Buffer *list, const char *separator, const char *item) {
    buffer_printf(list, "%s%s", list->size ? separator : "", item);
}

static void list_contents(Buffer *holds, const Record *record) {
    if (record_has_mesh(record))
        add_item(holds, " ", record_has_map(record) ? "mesh map" : "mesh");
    if (record_has_samples(record))
        add_item(holds, " ", "samples");
    EACH_MODEL (model)
        if (record_has_coef(record, model))
            add_item(holds, " ", model->name);
}

static void list_signals(Buffer *names, const Record *record) {
    for (int i = 0; i < record->array_count; i++)
        if (array_signal_name(&record->arrays[i]))
            add_item(names, ",", array_signal_name(&record->arrays[i]));
    for (int i = 0; record_signal_name(record, i); i++)
        if (!record_vertex_signal(record, record_signal_name(record, i)))
            add_item(names, ",", record_signal_name(record, i));
}

static double row_count(const Record *record, const char *name) {
    const Array *array = record_array(record, name);
    return array ? (double)array->rows : NAN;
}

static bool write_row(const Output *output, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(holds);
    SCOPED_BUFFER(notes);
    SCOPED_BUFFER(signals);
    double degree = NAN;
    EACH_MODEL (model) {
        Coef coef;
        if (!record_has_coef(record, model))
            continue;
        if (!record_get_coef(record, model, &coef, scratch, err))
            return false;
        degree = fmax(degree, coef.degree);
    }
    list_contents(holds, record);
    list_signals(signals, record);
    for (const Field *field = record->fields; field < record->fields + record->field_count; field++)
        if (strcmp(field->key, "note") == 0 || strcmp(field->key, "warning") == 0)
            add_item(notes, "; ", field->value);
    Table *table = &(Table){output->out, output->json, .columns = COLUMNS};
    table_text(table, record->name);
    table_text(table, record_error(record) ? "failed" : "ok");
    table_text(table, holds->data);
    table_number(table, row_count(record, "points"));
    table_number(table, row_count(record, "faces"));
    table_number(table, degree);
    table_text(table, !isnan(degree) || record_has_map(record) ? record_map_name(record) : NULL);
    table_text(table, notes->data);
    table_text(table, record_error(record));
    table_text(table, signals->data);
    return buffer_ok(signals, err) && buffer_ok(holds, err) && buffer_ok(notes, err);
}

const Format FORMAT_LIST = {
    .kind = FORMAT_RECORDS,
    .holds_several = true,
    .is_table = true,
    .write_header = write_header,
    .write_shape = write_row,
};
