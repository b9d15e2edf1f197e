#include "io/table/column.h"

#include "io/table/cell.h"
#include "io/table/sheet.h"

#include <ctype.h>
#include <math.h>

static bool parse_cell(const char *cell, double *value) {
    Scan scan = scan_start(cell, strlen(cell));
    *value = NAN;
    return cell_is_missing(cell) || (scan_number(&scan, value) && !scan_more(&scan));
}

// Less blanks, quotes, and the separators that a spreadsheet leaves after the only cell.
static Word trim(Word line) {
    for (; line.length > 0 && strchr(" \t\"", *line.text); line.length--)
        line.text++;
    while (line.length > 0 && strchr(" \t\",;", line.text[line.length - 1]))
        line.length--;
    return line;
}

// A table of one column, under any lines of text. An empty line is no row, but "" is one.
static bool split_lines(Sheet *sheet, Buffer *text, Pool *pool, Error *err) {
    SCOPED_BUFFER(cells);
    SCOPED_BUFFER(lines);
    Scan scan = scan_buffer(text);
    *sheet = (Sheet){.column_count = 1};
    for (size_t line = 1; scan_left(&scan); line++) {
        Word whole = scan_line(&scan), word = trim(whole);
        char *cell = text->data + (word.text - text->data);
        bool quoted = memchr(whole.text, '"', whole.length);
        cell[word.length] = '\0';
        bool is_comment = *cell == '#' && !isupper((unsigned char)cell[1]); // unlike #N/A
        if ((!*cell && !quoted) || is_comment)
            continue;
        buffer_add(cells, &cell, sizeof cell);
        buffer_add(lines, &line, sizeof line);
        sheet->row_count++;
    }
    char **all = buffer_release(cells, pool);
    sheet->lines = buffer_release(lines, pool);
    if (!all || !sheet->lines)
        return out_of_memory(err);
    for (double value;
         sheet->row_count > 0 && !parse_cell(*all, &value) && !strchr("0123456789+-.", **all);
         all++) {
        if (sheet->row_count > 1 && strpbrk(all[0], ",;\t") && strpbrk(all[1], ",;\t"))
            return FAIL(err, "none of its columns has the signal's name: they are %.80s", *all);
        sheet->lines++;
        sheet->row_count--;
    }
    cells_make_plain(all, sheet->row_count, 1, false);
    sheet->cells = (const char **)all;
    return true;
}

// Whether a header has the column, and others too.
static bool is_table_with(const Buffer *text, const char *const *required) {
    Scan scan = scan_buffer(text);
    if (!sheet_recognize(scan, required))
        return false;
    while (scan_left(&scan)) {
        Word line = scan_line(&scan);
        if (word_is(trim(line), *required) && *line.text != '\t')
            return false;
    }
    return true;
}

bool column_read(Buffer *values, Buffer *text, const char *name, Error *err) {
    SCOPED_POOL(scratch);
    const char *const required[] = {name, NULL};
    Sheet sheet;
    if (!sheet_decode(text, NULL, err))
        return !is_out_of_memory(err) &&
               FAIL(err, "it is not a FreeSurfer curv file, GIFTI, MGH or a column of text");
    bool is_table = is_table_with(text, required);
    if (is_table ? !sheet_parse(&sheet, text, required, scratch, err)
                 : !split_lines(&sheet, text, scratch, err))
        return false;
    int column = is_table ? sheet_column(&sheet, name) : 0;
    for (size_t row = 0; row < sheet.row_count; row++) {
        const char *cell = sheet_cell(&sheet, row, column);
        double value;
        if (cell_is_ambiguous(cell))
            return FAIL(err, "line %zu: the comma in \"%s\" is ambiguous: use decimal points",
                        sheet.lines[row], cell);
        if (!parse_cell(cell, &value))
            return FAIL(err, "line %zu: expected one number or NaN, but found \"%.40s\"",
                        sheet.lines[row], cell);
        buffer_add(values, &value, sizeof value);
    }
    return true;
}
