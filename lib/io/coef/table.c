// The table `name l m radial x y z map unit`, and a column for each signal, in the paper's basis.
#include "io/format.h"

#include "base/limits.h"
#include "base/number.h"
#include "harm/recon.h"
#include "io/table/cell.h"
#include "io/table/sheet.h"
#include "io/table/writer.h"
#include "io/units.h"
#include "stage/maps.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/signals.h"
#include "stream/world.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

extern const Format FORMAT_SHTOOLS;

enum { MAX_TABLE_COLUMNS = 6 + MODEL_COUNT * MAX_CHANNELS };

static const char *const REQUIRED[] = {"l", "m", NULL};

typedef struct {
    Sheet sheet;
    int name, l, m, map, unit;
    int channels[MODEL_COUNT][MAX_CHANNELS];
} CoefTable;

typedef struct {
    int shape, row;
    int index; // of the harmonic
} Entry;

static bool coef_table_recognize(Scan scan) {
    if (!sheet_recognize(scan, REQUIRED))
        return false;
    EACH_MODEL (model)
        if (sheet_recognize(scan, (const char *[]){"l", model->channel_names[0], NULL}))
            return true;
    return !FORMAT_SHTOOLS.recognize(scan); // whose header may have `l` and `m` too
}

static bool find_columns(CoefTable *table, Error *err) {
    const Sheet *sheet = &table->sheet;
    table->name = sheet_column(sheet, "name");
    table->l = sheet_column(sheet, "l");
    table->m = sheet_column(sheet, "m");
    table->map = sheet_column(sheet, "map");
    table->unit = sheet_column(sheet, "unit");
    bool any = false, whole = true;
    EACH_MODEL (model) {
        int *columns = table->channels[model_index(model)], found = 0;
        for (int channel = 0; channel < model->channels; channel++) {
            columns[channel] = sheet_column(sheet, model->channel_names[channel]);
            found += columns[channel] >= 0;
        }
        any |= found > 0;
        whole &= found == 0 || found == model->channels;
    }
    return (any && whole) ||
           FAIL(err, "a table of coefficients needs the column `radial`, or `x`, `y` and `z`, or "
                     "all four");
}

static int by_shape(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    return a->shape != b->shape ? a->shape - b->shape : a->row - b->row;
}

static bool read_number(const Sheet *sheet, size_t row, int column, double *value, Error *err) {
    const char *cell = sheet_cell(sheet, row, column);
    if (cell_is_ambiguous(cell))
        return FAIL(err, "line %zu: the comma in \"%s\" is ambiguous: use decimal points",
                    sheet->lines[row], cell);
    return number_from_text(cell, value) ||
           FAIL(err, "line %zu: expected a finite number for `%s`, but found \"%.40s\"",
                sheet->lines[row], sheet->columns[column], cell);
}

static bool index_rows(const CoefTable *table, Entry *entries, size_t count, int *degree,
                       Error *err) {
    *degree = 0;
    for (Entry *entry = entries; entry < entries + count; entry++) {
        size_t line = table->sheet.lines[entry->row];
        double l, m;
        if (!read_number(&table->sheet, entry->row, table->l, &l, err) ||
            !read_number(&table->sheet, entry->row, table->m, &m, err))
            return false;
        if (l > MAX_DEGREE)
            return FAIL(err, "line %zu: degree %.0f is over the limit of %d", line, l, MAX_DEGREE);
        if (fabs(m) > l || l != floor(l) || m != floor(m))
            return FAIL(err, "line %zu: there is no harmonic with l = %g and m = %g", line, l, m);
        entry->index = harmonic_index((int)l, (int)m);
        if (l > *degree)
            *degree = (int)l;
    }
    return true;
}

// Band 0 may be left out where there is no radial model, since it is zero.
static bool check_complete(const CoefTable *table, const Entry *entries, size_t count, int degree,
                           int first_band, Error *err) {
    bool seen[(MAX_DEGREE + 1) * (MAX_DEGREE + 1)] = {0};
    for (const Entry *entry = entries; entry < entries + count; entry++) {
        if (seen[entry->index])
            return FAIL(err, "line %zu repeats an l and m: give each shape a name of its own",
                        table->sheet.lines[entry->row]);
        seen[entry->index] = true;
    }
    for (int l = first_band; l <= degree; l++)
        for (int m = -l; m <= l; m++)
            if (!seen[harmonic_index(l, m)])
                return FAIL(err,
                            "the row for l = %d, m = %d is missing: the table is cut off, or "
                            "needs its zeros written out",
                            l, m);
    return true;
}

// In a table of shapes with different models, the cells of the other model are empty.
static bool has_model(const CoefTable *table, const Entry *entries, size_t count, Model model) {
    for (const Entry *entry = entries; entry < entries + count; entry++)
        for (int channel = 0; channel < model->channels; channel++)
            if (*sheet_cell(&table->sheet, entry->row,
                            table->channels[model_index(model)][channel]))
                return true;
    return false;
}

static bool read_model(const CoefTable *table, const Entry *entries, size_t count, Model model,
                       int degree, Record *record, Error *err) {
    SCOPED_POOL(scratch);
    Coef coef;
    if (!coef_init(&coef, model, degree, scratch, err))
        return false;
    for (const Entry *entry = entries; entry < entries + count; entry++)
        for (int channel = 0; channel < model->channels; channel++)
            if (!read_number(&table->sheet, entry->row,
                             table->channels[model_index(model)][channel],
                             coef_band(&coef, channel, 0) + entry->index, err))
                return false;
    record_set_coef(record, &coef);
    bool inside_out = false;
    if (model == MODEL_COORD && record_map_kind(record) &&
        !recon_is_inside_out(&coef, &inside_out, err))
        return false;
    if (inside_out)
        record_warn(record, "its x, y and z give a surface that is inside out, so odd invariants "
                            "may have the wrong sign; mirror a shape with sh-cat --mirror");
    return true;
}

// After the models, to which they are tied. Shapes that lack a signal have empty cells.
static bool read_signal(const Sheet *sheet, int column, const Entry *entries, size_t count,
                        int degree, Record *record, Error *err) {
    SCOPED_POOL(scratch);
    const char *name = sheet->columns[column] + strlen(SIGNAL_PREFIX);
    Coef coef;
    bool any = false;
    for (const Entry *entry = entries; entry < entries + count; entry++)
        any |= !cell_is_missing(sheet_cell(sheet, entry->row, column));
    if (!any)
        return true;
    if (count < (size_t)harmonic_count(degree))
        return FAIL(err, "the row for l = 0 is missing, which the signal \"%s\" needs", name);
    if (!coef_init(&coef, MODEL_SIGNAL, degree, scratch, err))
        return false;
    for (const Entry *entry = entries; entry < entries + count; entry++)
        if (!read_number(sheet, entry->row, column, &coef.values[entry->index], err))
            return false;
    record_set_signal(record, name, &coef);
    return true;
}

static bool read_map(const CoefTable *table, const Entry *entries, size_t count, Record *record,
                     Error *err) {
    const char *stated = NULL;
    for (const Entry *entry = entries; entry < entries + count; entry++) {
        const char *map = sheet_cell(&table->sheet, entry->row, table->map);
        if (*map && stated && strcasecmp(map, stated) != 0)
            return FAIL(err, "line %zu: `map` is %s here, but %s above",
                        table->sheet.lines[entry->row], map, stated);
        stated = *map ? map : stated;
    }
    if (!stated || strcasecmp(stated, UNKNOWN_MAP) == 0)
        stated = UNKNOWN_MAP;
    const MapKind *kind = map_kind_named(stated);
    record_set(record, "map", kind ? kind->name : stated);
    return true;
}

static bool read_shape(const CoefTable *table, Entry *entries, size_t count, Record *record,
                       Error *err) {
    int degree;
    if (!index_rows(table, entries, count, &degree, err))
        return false;
    int first_band = INT_MAX;
    EACH_MODEL (model)
        if (model->first_band < first_band && has_model(table, entries, count, model))
            first_band = model->first_band;
    if (first_band == INT_MAX)
        return FAIL(err, "line %zu: the shape has no coefficients",
                    table->sheet.lines[entries->row]);
    if (!check_complete(table, entries, count, degree, first_band, err) ||
        !read_map(table, entries, count, record, err))
        return false;
    const char *unit = sheet_cell(&table->sheet, entries->row, table->unit);
    record_set_unit(record, unit_parse(word_of(unit)));
    EACH_MODEL (model)
        if (has_model(table, entries, count, model) &&
            !read_model(table, entries, count, model, degree, record, err))
            return false;
    for (int column = 0; column < table->sheet.column_count; column++)
        if (column_is_signal(table->sheet.columns[column]) &&
            !read_signal(&table->sheet, column, entries, count, degree, record, err))
            return false;
    return true;
}

// The user's name for the file replaces that of its only shape, and goes before those of several.
static Record *add_record(RecordList *records, const char *own, const Origin *origin, bool alone,
                          Error *err) {
    char name[MAX_NAME_BYTES + 2];
    if (!*own || (origin->named && alone))
        snprintf(name, sizeof name, "%s", origin->name);
    else
        snprintf(name, sizeof name, "%s%s%s", origin->named ? origin->name : "",
                 origin->named ? ":" : "", own);
    if (strlen(name) > MAX_NAME_BYTES) {
        error_set(err, ERROR_OTHER, "the name \"%.40s...\" is over the limit of %d bytes", name,
                  MAX_NAME_BYTES);
        return NULL;
    }
    Record *record = record_list_add(records, name);
    return record ? record : null_for_memory(err);
}

// Adds a record for each name, and an error record for a name whose rows are at fault.
static bool coef_table_read(Buffer *bytes, const Origin *origin, RecordList *records, Error *err) {
    SCOPED_POOL(scratch);
    CoefTable table;
    if (!sheet_parse(&table.sheet, bytes, REQUIRED, scratch, err) || !find_columns(&table, err))
        return false;
    size_t total = table.sheet.row_count;
    Entry *entries = POOL_RAW(scratch, Entry, total);
    if (!entries)
        return out_of_memory(err);
    NameList shapes;
    if (!sheet_list_names(&shapes, &table.sheet, &table.name, 1, scratch, err))
        return false;
    for (size_t row = 0; row < total; row++)
        entries[row] = (Entry){shapes.numbers[row], (int)row, 0};
    qsort(entries, total, sizeof *entries, by_shape); // however the table was sorted
    for (size_t first = 0, end = 0; first < total; first = end) {
        while (end < total && entries[end].shape == entries[first].shape)
            end++;
        const char *name = shapes.names[entries[first].shape];
        Record *record = add_record(records, name, origin, shapes.count == 1, err);
        if (!record)
            return false;
        if (!read_shape(&table, entries + first, end - first, record, err))
            record_fail(record, origin->command, err->message);
        if (record->no_memory)
            return out_of_memory(err);
    }
    return true;
}

// With the signals of the record, which may be NULL. NULL if memory runs out.
static const char **list_columns(const Record *record, Pool *pool) {
    const char **columns =
        POOL_NEW(pool, const char *, MAX_TABLE_COLUMNS + (record ? record->array_count : 0));
    const char **column = columns;
    if (!columns)
        return NULL;
    *column++ = "name";
    *column++ = "l";
    *column++ = "m";
    EACH_MODEL (model)
        for (int channel = 0; channel < model->channels; channel++)
            *column++ = model->channel_names[channel];
    *column++ = "map";
    *column++ = "unit";
    for (int i = 0; record && record_signal_name(record, i); i++)
        if (!(*column++ = pool_printf(pool, SIGNAL_PREFIX "%s", record_signal_name(record, i))))
            return NULL;
    return columns;
}

static void write_header(const Output *output) {
    SCOPED_POOL(scratch);
    Table table = {output->out, output->json, .columns = list_columns(output->first, scratch)};
    output->out->failed |= !table.columns;
    if (table.columns)
        table_header(&table);
}

static bool coef_table_write(const Output *output, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    Coef coefs[MODEL_COUNT];
    int degree = -1;
    EACH_MODEL (model) {
        Coef *coef = &coefs[model_index(model)];
        *coef = (Coef){model, -1, NULL};
        // If it lacks every model, asking for one says why.
        bool wanted = record_has_coef(record, model) || !record_has_any_coef(record);
        if (wanted && !record_get_coef(record, model, coef, scratch, err))
            return false;
        degree = coef->degree > degree ? coef->degree : degree;
    }
    Signals signals;
    Table table = {output->out, output->json, .columns = list_columns(record, scratch)};
    if (!table.columns)
        return out_of_memory(err);
    if (!record_get_signals(record, &signals, scratch, err))
        return false;
    for (int l = 0; l <= degree; l++)
        for (int m = -l; m <= l; m++) {
            table_text(&table, record->name);
            table_integer(&table, l);
            table_integer(&table, m);
            for (const Coef *coef = coefs; coef < coefs + MODEL_COUNT; coef++)
                for (int channel = 0; channel < coef->model->channels; channel++)
                    table_number(&table,
                                 l <= coef->degree ? coef_band(coef, channel, l)[l + m] : NAN);
            table_text(&table, record_map_name(record));
            table_text(&table, record_unit(record) ? record_unit(record)->name : NULL);
            for (int i = 0; i < signals.count; i++)
                table_number(&table, l <= signals.coefs[i].degree
                                         ? coef_band(&signals.coefs[i], 0, l)[l + m]
                                         : NAN);
        }
    return true;
}

const Format FORMAT_COEF_TABLE = {
    .kind = FORMAT_COEFFICIENTS,
    .name = "coef",
    .title = "a table",
    .suffixes = {".tsv", ".csv", ".txt"},
    .recognize = coef_table_recognize,
    .holds_several = true,
    .holds_signals = true,
    .is_table = true,
    .read_shapes = coef_table_read,
    .write_header = write_header,
    .write_shape = coef_table_write,
};
