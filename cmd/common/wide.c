#include "cmd/common/wide.h"

#include "base/file.h"
#include "base/number.h"
#include "io/table/cell.h"
#include "io/table/writer.h"
#include "stream/fields.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Columns come in this order, and then as they were met. The first cell of a column decides.
typedef enum {
    PLACE_FIRST,
    PLACE_USER,
    PLACE_OWN,
    PLACE_ERROR,
    PLACE_ADDED,
    PLACE_ORIGIN,
    PLACE_COUNT
} Place;
typedef enum { CELL_TEXT, CELL_DIGITS, CELL_USER_TEXT } CellKind;

// A cell is a byte for its place and one for its kind, then its column's name and its text, each
// ended by a NUL.
enum { PLACE_BYTE, KIND_BYTE, NAME_START };

typedef struct WideColumn {
    const char *name;
    Place place;
    const char *cell; // in the row being written
} WideColumn;

static void add_cell(Buffer *cells, Place place, CellKind kind, const char *column,
                     const char *text) {
    buffer_add(cells, (char[]){[PLACE_BYTE] = (char)place, [KIND_BYTE] = (char)kind}, NAME_START);
    buffer_add(cells, column, strlen(column) + 1);
    buffer_add(cells, text, strlen(text) + 1);
}

static const char *after_text(const char *text) {
    return text + strlen(text) + 1;
}

static const char *cell_text(const char *cell) {
    return after_text(cell + NAME_START);
}

static const char *next_cell(const char *cell) {
    return after_text(cell_text(cell));
}

void wide_text(Buffer *cells, const char *column, const char *text) {
    add_cell(cells, PLACE_OWN, CELL_TEXT, column, text ? text : "");
}

void wide_digits(Buffer *cells, const char *column, const char *digits) {
    add_cell(cells, PLACE_OWN, CELL_DIGITS, column, digits);
}

static void add_number(Buffer *cells, Place place, const char *column, double value) {
    char digits[NUMBER_TEXT_SIZE] = "";
    if (isfinite(value))
        number_format(digits, value == 0 ? 0 : value);
    add_cell(cells, place, CELL_DIGITS, column, digits);
}

void wide_number(Buffer *cells, const char *column, double value) {
    add_number(cells, PLACE_OWN, column, value);
}

void wide_number_at_end(Buffer *cells, const char *column, double value) {
    add_number(cells, PLACE_ADDED, column, value);
}

// Rows nearly always list their columns in one order, so the search starts after the last find.
static int find_column(const Wide *wide, const char *name, bool users, int after, int known) {
    for (int step = 1; step <= known; step++) {
        int i = (after + step) % known;
        if ((wide->columns[i].place == PLACE_USER) == users &&
            strcmp(wide->columns[i].name, name) == 0)
            return i;
    }
    return -1;
}

static int column_of(const Wide *wide, const char *cell, int after, int known) {
    return find_column(wide, cell + NAME_START, cell[PLACE_BYTE] == PLACE_USER, after, known);
}

// A row's many values have names of their own, and are not searched for among themselves.
static bool learn_columns(Wide *wide, const Buffer *row) {
    int index = 0, known = wide->column_count;
    for (const char *cell = row->data; cell < row->data + row->size; cell = next_cell(cell)) {
        index = column_of(wide, cell, index, known);
        if (index >= 0)
            continue;
        WideColumn column = {pool_printf(&wide->pool, "%s", cell + NAME_START),
                             (Place)cell[PLACE_BYTE], NULL};
        buffer_add(&wide->column_store, &column, sizeof column);
        if (!column.name || wide->column_store.failed)
            return false;
        wide->columns = (WideColumn *)wide->column_store.data;
        index = wide->column_count++;
        if (column.place != PLACE_OWN)
            known = wide->column_count;
    }
    return true;
}

static void add_fixed_cells(Buffer *row, const Wide *wide, const char *name, const char *error) {
    add_cell(row, PLACE_FIRST, CELL_TEXT, "name", name);
    add_cell(row, PLACE_FIRST, CELL_TEXT, "status", error ? "failed" : "ok");
    for (const char *const *column = wide->first_columns; column && *column; column++)
        add_cell(row, PLACE_FIRST, CELL_TEXT, *column, "");
    add_cell(row, PLACE_ERROR, CELL_TEXT, wide->error_column ? wide->error_column : "error",
             error ? error : "");
}

static bool is_first_column(const Wide *wide, const char *name) {
    return wide->first_columns && cell_is_among(name, wide->first_columns);
}

// A user's own label fills the table's column of that name.
static void add_carried_cells(Buffer *row, const Wide *wide, const Record *record) {
    for (const Field *field = record->fields; field < record->fields + record->field_count;
         field++) {
        const char *column = field_suffix(field, COLUMN_PREFIX);
        if (column && !(is_first_column(wide, column) && cell_is_among(column, ORIGIN_COLUMNS)))
            add_cell(row, PLACE_USER, CELL_USER_TEXT, column, field->value);
    }
    for (const char *const *column = ORIGIN_COLUMNS; *column; column++) {
        const char *value = record_column(record, *column);
        if (value && (value == record_get(record, *column) || is_first_column(wide, *column)))
            add_cell(row, PLACE_ORIGIN, CELL_USER_TEXT, *column, value);
    }
}

static FILE *open_spool(void) {
    int descriptor = file_open_temporary(&(Error){0});
    return descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;
}

static bool give_up(Wide *wide, Cli *cli, bool no_memory) {
    if (no_memory)
        cli_out_of_memory(cli);
    else
        cli_report(cli, STATUS_BROKEN, "cannot keep the rows in a temporary file: %s; set TMPDIR",
                   strerror(errno));
    wide->failed = true;
    return false;
}

bool wide_add_row(Wide *wide, Cli *cli, const Record *record, const Buffer *cells) {
    SCOPED_BUFFER(row);
    add_fixed_cells(row, wide, record->name, record_error(record));
    add_carried_cells(row, wide, record);
    buffer_add(row, cells->data, cells->size);
    if (row->failed || cells->failed || !learn_columns(wide, row))
        return give_up(wide, cli, true);
    if ((!wide->spool && !(wide->spool = open_spool())) ||
        fwrite(&row->size, sizeof row->size, 1, wide->spool) != 1 ||
        fwrite(row->data, row->size, 1, wide->spool) != 1)
        return give_up(wide, cli, false);
    wide->row_count++;
    return true;
}

static bool name_is_taken(const Wide *wide, const char *name) {
    const char *prefix = wide->reserved_prefix;
    return find_column(wide, name, false, 0, wide->column_count) >= 0 ||
           (prefix && strncmp(name, prefix, strlen(prefix)) == 0);
}

// Fills order with the columns as they are printed, and names with their headings.
static bool arrange(Wide *wide, int *order, const char **names) {
    int count = 0;
    for (Place place = 0; place < PLACE_COUNT; place++)
        for (int i = 0; i < wide->column_count; i++)
            if (wide->columns[i].place == place)
                order[count++] = i;
    for (int i = 0; i < count; i++) {
        const WideColumn *column = &wide->columns[order[i]];
        bool clash = column->place == PLACE_USER && name_is_taken(wide, column->name);
        names[i] = clash ? pool_printf(&wide->pool, "user_%s", column->name) : column->name;
        if (!names[i])
            return false;
    }
    return true;
}

static void write_row(Wide *wide, const Buffer *row, const int *order, Table *table) {
    int index = 0;
    for (const char *cell = row->data; cell < row->data + row->size; cell = next_cell(cell)) {
        index = column_of(wide, cell, index, wide->column_count);
        wide->columns[index].cell = cell;
    }
    for (int i = 0; i < wide->column_count; i++) {
        const char *cell = wide->columns[order[i]].cell;
        if (!cell || !*cell_text(cell))
            table_text(table, NULL);
        else if (cell[KIND_BYTE] == CELL_DIGITS)
            table_digits(table, cell_text(cell));
        else if (cell[KIND_BYTE] == CELL_USER_TEXT)
            table_user_text(table, cell_text(cell));
        else
            table_text(table, cell_text(cell));
        wide->columns[order[i]].cell = NULL;
    }
}

static bool write_table(Wide *wide, Cli *cli) {
    SCOPED_BUFFER(row);
    SCOPED_BUFFER(out);
    add_fixed_cells(row, wide, "", NULL); // a table without rows has these columns too
    if (wide->blank_cells && wide->row_count == 0) {
        buffer_add(row, wide->blank_cells->data, wide->blank_cells->size);
        row->failed |= wide->blank_cells->failed;
    }
    if (row->failed || !learn_columns(wide, row))
        return give_up(wide, cli, true);
    int *order = POOL_NEW(&wide->pool, int, wide->column_count);
    const char **names = POOL_NEW(&wide->pool, const char *, wide->column_count + 1);
    if (!order || !names || !arrange(wide, order, names))
        return give_up(wide, cli, true);
    if (wide->spool && fseek(wide->spool, 0, SEEK_SET) != 0)
        return give_up(wide, cli, false);
    Table table = {.out = out, .json = cli->json, .columns = names};
    table_header(&table);
    for (size_t i = 0, size; cli_write(cli, out) && i < wide->row_count; i++) {
        buffer_truncate(row, 0);
        buffer_truncate(out, 0);
        if (fread(&size, sizeof size, 1, wide->spool) != 1 || !buffer_extend(row, size) ||
            fread(row->data, size, 1, wide->spool) != 1)
            return give_up(wide, cli, row->failed);
        write_row(wide, row, order, &table);
    }
    return true;
}

void wide_finish(Wide *wide, Cli *cli) {
    if (!wide->failed)
        write_table(wide, cli);
    if (wide->spool)
        fclose(wide->spool);
    buffer_clear(&wide->column_store);
    pool_clear(&wide->pool);
    *wide = (Wide){0};
}
