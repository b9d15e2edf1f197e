#include "io/table/sheet.h"

#include "base/input.h"
#include "io/table/cell.h"
#include "io/table/delimited.h"
#include "io/text.h"
#include "stream/signals.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_TITLE_LINES = 100, MAX_COLUMNS = 1000000 };

// The number of cells in the row, or 0 if it lacks a required one.
static size_t header_width(Cursor cursor, const char *const *required) {
    size_t width = 0;
    unsigned found = 0, wanted = 0;
    for (bool quoted; width == 0 || !cursor.row_ended; width++) {
        Word cell = cursor_next_cell(&cursor, &quoted);
        for (int i = 0; required[i]; i++) {
            wanted |= 1U << i;
            found |= (unsigned)word_is(cell, required[i]) << i;
        }
    }
    return found == wanted ? width : 0;
}

static bool find_header_with(Cursor *header, Scan scan, const char *delimiters, bool in_comment,
                             const char *const *required) {
    size_t widest = 0;
    for (size_t line = 1; line <= MAX_TITLE_LINES && scan_left(&scan) && !widest; line++) {
        Word text = scan_line(&scan);
        Scan row = {scan.start, text.text, text.text + text.length};
        if (scan_prefix(&row, "# ") != in_comment)
            continue;
        for (const char *delimiter = delimiters; *delimiter; delimiter++) {
            Cursor cursor = {row, *delimiter, .line = line};
            size_t width = header_width(cursor, required);
            if (width > widest) {
                widest = width;
                *header = cursor;
                header->scan.end = scan.end;
            }
        }
    }
    return widest > 0;
}

// Spaces come late, since a title may well hold the name of a column as one of its words. Last
// comes a header in a comment, as NumPy writes it.
static bool find_header(Cursor *header, Scan scan, const char *const *required) {
    return find_header_with(header, scan, "\t;,|", false, required) ||
           find_header_with(header, scan, " ", false, required) ||
           find_header_with(header, scan, "\t;,| ", true, required);
}

bool sheet_recognize(Scan text, const char *const *required) {
    Cursor header;
    return find_header(&header, text, required);
}

// Copies the cells of a row to *store, and lists them in row (of char *).
static bool read_row(Cursor *cursor, char **store, Buffer *row, Error *err) {
    size_t line = cursor->line;
    buffer_truncate(row, 0);
    scan_prefix(&cursor->scan, "\uFEFF"); // of a second table, joined with cat
    do {
        bool quoted;
        Word cell = cursor_next_cell(cursor, &quoted);
        buffer_add(row, store, sizeof *store);
        for (size_t i = 0; i < cell.length; i++) {
            *(*store)++ = cell.text[i];
            i += quoted && cell.text[i] == '"';
        }
        *(*store)++ = 0;
        if (cursor->quote_open)
            return FAIL(err, "line %zu: a quotation mark is never closed", line);
    } while (!cursor->row_ended);
    return buffer_ok(row, err);
}

typedef struct {
    char **cells;
    size_t count;
} Row;

static Row row_of(const Buffer *buffer) {
    return (Row){(char **)buffer->data, buffer->size / sizeof(char *)};
}

static bool name_columns(Sheet *sheet, Row header, const char *const *required, Pool *pool,
                         Error *err) {
    if (header.count > MAX_COLUMNS)
        return FAIL(err, "the table has more than %d columns", MAX_COLUMNS);
    sheet->columns = POOL_NEW(pool, const char *, header.count);
    if (!sheet->columns)
        return out_of_memory(err);
    for (size_t i = 0; i < header.count; i++) {
        const char *name = header.cells[i];
        if (cell_is_among(name, required) && sheet_column(sheet, name) >= 0)
            return FAIL(err, "two columns are called \"%s\": rename one", name);
        if (*name)
            sheet->columns[sheet->column_count++] = name;
    }
    return true;
}

// Empty rows, comments, and the header again where tables were joined.
static bool holds_no_data(Row row, Row header) {
    size_t filled = 0, as_header = 0;
    for (size_t i = 0; i < row.count; i++) {
        filled += *row.cells[i] != 0;
        as_header += i < header.count && strcmp(row.cells[i], header.cells[i]) == 0;
    }
    const char *first = row.cells[0];
    bool comment =
        first[0] == '#' && (!first[1] || (filled == 1 && (first[1] == ' ' || header.count > 1)));
    return filled == 0 || comment || as_header == header.count;
}

static bool add_row(Buffer *cells, Row row, Row header, size_t line, Error *err) {
    for (size_t i = header.count; i < row.count; i++)
        if (*row.cells[i])
            return FAIL(err,
                        "line %zu has more cells than the header, from \"%.40s\" on: name that "
                        "column, or put quotes around a cell that holds the separator",
                        line, row.cells[i]);
    char *empty = strchr(row.cells[0], 0);
    for (size_t i = 0; i < header.count; i++)
        if (*header.cells[i])
            buffer_add(cells, i < row.count ? &row.cells[i] : &empty, sizeof(char *));
    return true;
}

static void make_numbers_plain(const Sheet *sheet, char **cells, char delimiter) {
    for (int column = 0; column < sheet->column_count; column++) {
        bool text = cell_is_among(sheet->columns[column],
                                  (const char *[]){"name", "path", "label", "a", "b", NULL});
        // Spreadsheets turn to semicolons where the comma is the decimal mark.
        if (!text)
            cells_make_plain(cells + column, sheet->row_count, (size_t)sheet->column_count,
                             delimiter == ';');
    }
}

static bool holds_paths(const char *column) {
    return strcasecmp(column, "path") == 0 || column_is_signal(column);
}

static bool read_rows(Sheet *sheet, Cursor *cursor, char *store, Row header, Pool *pool,
                      Error *err) {
    SCOPED_BUFFER(row);
    SCOPED_BUFFER(cells);
    SCOPED_BUFFER(lines);
    while (scan_left(&cursor->scan)) {
        size_t line = cursor->line;
        if (!read_row(cursor, &store, row, err))
            return false;
        if (holds_no_data(row_of(row), header))
            continue;
        if (!add_row(cells, row_of(row), header, line, err))
            return false;
        buffer_add(lines, &line, sizeof line);
        sheet->row_count++;
    }
    if (sheet->row_count == 0)
        return FAIL(err, "the table has a header but no rows");
    char **all = buffer_release(cells, pool);
    sheet->cells = (const char **)all;
    sheet->lines = buffer_release(lines, pool);
    if (!all || !sheet->lines)
        return out_of_memory(err);
    // A path that was typed on Windows may hold \n or \t.
    for (size_t i = 0; cursor->delimiter == '\t' && i < sheet->row_count * sheet->column_count; i++)
        if (!holds_paths(sheet->columns[i % sheet->column_count]))
            cell_unescape(all[i]);
    make_numbers_plain(sheet, all, cursor->delimiter);
    return true;
}

static bool refuse_headless(Scan scan, const char *const *required, Error *err) {
    if (!scan_more(&scan))
        return FAIL(err, "the table is empty");
    error_set(err, ERROR_OTHER, "no row names the column%s", required[1] ? "s" : "");
    for (int i = 0; required[i]; i++) {
        const char *joint = required[i + 1] ? "," : " and";
        error_set(err, err->kind, "%s%s `%s`", err->message, i > 0 ? joint : "", required[i]);
    }
    Word first = scan_line(&scan);
    return FAIL_AGAIN(err, "%s: add or correct the header (the table starts with \"%.*s\")",
                      err->message, WORD_SHOWN(first));
}

bool sheet_decode(Buffer *bytes, const char *encoding, Error *err) {
    if (!text_decode(bytes, encoding, err))
        return false;
    if (memchr(bytes->data, 0, bytes->size))
        return FAIL(err, "this is not a table in text: save a workbook as CSV first");
    return text_is_utf8(bytes->data, bytes->size) || text_decode_windows_1252(bytes, err);
}

bool sheet_parse(Sheet *sheet, Buffer *bytes, const char *const *required, Pool *pool, Error *err) {
    *sheet = (Sheet){0};
    if (!sheet_decode(bytes, NULL, err))
        return false;
    Scan scan = scan_buffer(bytes);
    Cursor cursor;
    if (!find_header(&cursor, scan, required))
        return refuse_headless(scan, required, err);
    char *store = POOL_RAW(pool, char, bytes->size + 1);
    if (!store)
        return out_of_memory(err);
    SCOPED_BUFFER(header);
    return read_row(&cursor, &store, header, err) &&
           name_columns(sheet, row_of(header), required, pool, err) &&
           read_rows(sheet, &cursor, store, row_of(header), pool, err);
}

bool sheet_read(Sheet *sheet, const char *path, const char *encoding, const char *const *required,
                Pool *pool, Error *err) {
    SCOPED(input_close) Input *input = input_open(path, err);
    SCOPED_BUFFER(bytes);
    return (input && input_slurp(input, bytes, err) && text_decode(bytes, encoding, err) &&
            sheet_parse(sheet, bytes, required, pool, err)) ||
           FAIL_AGAIN(err, "%s: %s", path, err->message);
}

int sheet_column(const Sheet *sheet, const char *name) {
    int found = -1;
    for (int i = 0; i < sheet->column_count; i++) {
        if (strcmp(sheet->columns[i], name) == 0)
            return i;
        if (found < 0 && strcasecmp(sheet->columns[i], name) == 0)
            found = i;
    }
    return found;
}

const char **sheet_cells(const Sheet *sheet, int column, Pool *pool) {
    const char **cells = POOL_RAW(pool, const char *, sheet->row_count);
    for (size_t row = 0; cells && row < sheet->row_count; row++)
        cells[row] = sheet_cell(sheet, row, column);
    return cells;
}

static int by_text_then_place(const void *a, const void *b, void *cells) {
    int first = *(const int *)a, second = *(const int *)b;
    int order = strcmp(((const char **)cells)[first], ((const char **)cells)[second]);
    return order ? order : first - second;
}

bool sheet_list_names(NameList *list, const Sheet *sheet, const int *columns, int width, Pool *pool,
                      Error *err) {
    int count = width * (int)sheet->row_count, *order = POOL_RAW(pool, int, count);
    const char **cells = POOL_RAW(pool, const char *, count);
    *list = (NameList){cells, POOL_RAW(pool, int, count), 0};
    if (!order || !cells || !list->numbers)
        return out_of_memory(err);
    for (int i = 0; i < count; i++) {
        cells[i] = sheet_cell(sheet, i / width, columns[i % width]);
        order[i] = i;
    }
    qsort_r(order, count, sizeof *order, by_text_then_place, cells);
    int *first_like = list->numbers;
    for (int k = 0; k < count; k++) {
        bool repeat = k > 0 && strcmp(cells[order[k]], cells[order[k - 1]]) == 0;
        first_like[order[k]] = repeat ? first_like[order[k - 1]] : order[k];
    }
    for (int i = 0; i < count; i++) {
        bool fresh = first_like[i] == i;
        list->numbers[i] = fresh ? list->count : list->numbers[first_like[i]];
        if (fresh)
            list->names[list->count++] = cells[i];
    }
    return true;
}
