#include "cmd/common/wide.h"

#include "base/number.h"
#include "io/table/writer.h"
#include "stream/fields.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A cell is its kind, then its column's name and its text, each ended by a NUL.
typedef enum { CELL_TEXT = 't', CELL_DIGITS = 'd', CELL_USER = 'u', CELL_AT_END = 'e' } CellKind;

typedef struct WideColumn {
    const char *name;
    bool users, at_end;
    const char *cell; // in the row being written
} WideColumn;

enum { NAME_COLUMN, STATUS_COLUMN, ERROR_COLUMN, FIXED_COLUMNS };

static void add_cell(Buffer *cells, CellKind kind, const char *column, const char *text) {
    buffer_char(cells, (char)kind);
    buffer_add(cells, column, strlen(column) + 1);
    buffer_add(cells, text, strlen(text) + 1);
}

static const char *cell_text(const char *cell) {
    return cell + strlen(cell) + 1;
}

static const char *next_cell(const char *cell) {
    return cell_text(cell_text(cell));
}

void wide_text(Buffer *cells, const char *column, const char *text) {
    add_cell(cells, CELL_TEXT, column, text ? text : "");
}

void wide_digits(Buffer *cells, const char *column, const char *digits) {
    add_cell(cells, CELL_DIGITS, column, digits);
}

static void add_number(Buffer *cells, CellKind kind, const char *column, double value) {
    char digits[NUMBER_TEXT_SIZE] = "";
    if (isfinite(value))
        number_format(digits, value == 0 ? 0 : value);
    add_cell(cells, kind, column, digits);
}

void wide_number(Buffer *cells, const char *column, double value) {
    add_number(cells, CELL_DIGITS, column, value);
}

void wide_number_at_end(Buffer *cells, const char *column, double value) {
    add_number(cells, CELL_AT_END, column, value);
}

// Rows nearly always list their columns in one order, so the search starts after the last find.
// The first row's values are all new, and are not searched for among themselves.
static int find_column(const Wide *wide, const char *name, bool users, int after, int known) {
    for (int step = 1; step <= known; step++) {
        int i = (after + step) % known;
        if (wide->columns[i].users == users && strcmp(wide->columns[i].name, name) == 0)
            return i;
    }
    return -1;
}

static bool learn_columns(Wide *wide, const Buffer *row) {
    int index = 0, known = wide->column_count;
    for (const char *cell = row->data; cell < row->data + row->size; cell = next_cell(cell)) {
        bool users = *cell == CELL_USER;
        index = find_column(wide, cell + 1, users, index, known);
        if (index >= 0)
            continue;
        WideColumn column = {pool_printf(&wide->pool, "%s", cell + 1), users, *cell == CELL_AT_END,
                             NULL};
        buffer_add(&wide->column_store, &column, sizeof column);
        if (!column.name || wide->column_store.failed)
            return false;
        wide->columns = (WideColumn *)wide->column_store.data;
        index = wide->column_count++;
        known = wide->column_count <= FIXED_COLUMNS || users ? wide->column_count : known;
    }
    return true;
}

static void add_fixed_cells(Buffer *row, const char *name, const char *error) {
    wide_text(row, "name", name);
    wide_text(row, "status", error ? "failed" : "ok");
    wide_text(row, "error", error);
}

static FILE *open_spool(void) {
    const char *folder = getenv("TMPDIR");
    char path[4096];
    snprintf(path, sizeof path, "%s/shinv-XXXXXX", folder && *folder ? folder : "/tmp");
    int descriptor = mkstemp(path);
    return descriptor >= 0 && unlink(path) == 0 ? fdopen(descriptor, "w+") : NULL;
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
    add_fixed_cells(row, record->name, record_error(record));
    for (int i = 0; i < record->field_count; i++) {
        const char *column = field_suffix(&record->fields[i], COLUMN_PREFIX);
        if (column)
            add_cell(row, CELL_USER, column, record->fields[i].value);
    }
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

// Fills order with the columns as they are printed, and names with their headings.
static bool arrange(Wide *wide, int *order, const char **names) {
    int count = 0;
    order[count++] = NAME_COLUMN;
    order[count++] = STATUS_COLUMN;
    for (int users = 1; users >= 0; users--)
        for (int i = FIXED_COLUMNS; i < wide->column_count; i++)
            if (wide->columns[i].users == users && !wide->columns[i].at_end)
                order[count++] = i;
    order[count++] = ERROR_COLUMN;
    for (int i = FIXED_COLUMNS; i < wide->column_count; i++)
        if (wide->columns[i].at_end)
            order[count++] = i;
    for (int i = 0; i < count; i++) {
        const WideColumn *column = &wide->columns[order[i]];
        bool clash = column->users && find_column(wide, column->name, false, 0, count) >= 0;
        names[i] = clash ? pool_printf(&wide->pool, "user_%s", column->name) : column->name;
        if (!names[i])
            return false;
    }
    return true;
}

static void write_row(Wide *wide, const Buffer *row, const int *order, Table *table) {
    int index = 0;
    for (const char *cell = row->data; cell < row->data + row->size; cell = next_cell(cell)) {
        index = find_column(wide, cell + 1, *cell == CELL_USER, index, wide->column_count);
        wide->columns[index].cell = cell;
    }
    for (int i = 0; i < wide->column_count; i++) {
        const char *cell = wide->columns[order[i]].cell;
        if (!cell || !*cell_text(cell))
            table_text(table, NULL);
        else if (*cell == CELL_DIGITS || *cell == CELL_AT_END)
            table_digits(table, cell_text(cell));
        else if (*cell == CELL_USER)
            table_user_text(table, cell_text(cell));
        else
            table_text(table, cell_text(cell));
        wide->columns[order[i]].cell = NULL;
    }
}

static bool write_table(Wide *wide, Cli *cli) {
    SCOPED_BUFFER(row);
    SCOPED_BUFFER(out);
    add_fixed_cells(row, "", NULL); // a table without rows has these columns too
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
