#include "io/table/delimited.h"

#include <string.h>

// The bytes of the blank at text, or 0. Spreadsheets leave no-break spaces behind.
static size_t blank_size(const char *text, const char *end, char delimiter) {
    if (text < end && (*text == ' ' || (*text == '\t' && delimiter != '\t')))
        return 1;
    return end - text >= 2 && memcmp(text, "\u00A0", 2) == 0 ? 2 : 0;
}

static void skip_blanks(Cursor *cursor) {
    Scan *scan = &cursor->scan;
    for (size_t size; (size = blank_size(scan->at, scan->end, cursor->delimiter));)
        scan->at += size;
}

static bool at_line_end(const Scan *scan) {
    return scan->at == scan->end || *scan->at == '\n' || *scan->at == '\r';
}

static bool at_cell_end(const Cursor *cursor) {
    return at_line_end(&cursor->scan) || *cursor->scan.at == cursor->delimiter ||
           (cursor->delimiter == ' ' && *cursor->scan.at == '\t');
}

// False, with nothing consumed, unless the whole cell is in quotes.
static bool take_quoted(Cursor *cursor, Word *cell) {
    Cursor ahead = *cursor;
    Scan *scan = &ahead.scan;
    if (!scan_prefix(scan, "\""))
        return false;
    for (cell->text = scan->at; scan->at < scan->end; scan->at++) {
        ahead.line += *scan->at == '\n';
        if (STARTS_WITH(*scan, "\"\"")) {
            scan->at++;
        } else if (scan_prefix(scan, "\"")) {
            cell->length = (size_t)(scan->at - 1 - cell->text);
            if (ahead.delimiter != ' ')
                skip_blanks(&ahead);
            if (!at_cell_end(&ahead))
                return false;
            *cursor = ahead;
            return true;
        }
    }
    cursor->quote_open = true;
    return false;
}

static Word trimmed(Word cell) {
    const char *end = cell.text + cell.length;
    for (size_t size; (size = blank_size(cell.text, end, 0));)
        cell.text += size;
    while (end > cell.text) {
        if (blank_size(end - 1, end, 0))
            end--;
        else if (end - cell.text >= 2 && blank_size(end - 2, end, 0) == 2)
            end -= 2;
        else
            break;
    }
    return (Word){cell.text, (size_t)(end - cell.text)};
}

Word cursor_next_cell(Cursor *cursor, bool *quoted) {
    Scan *scan = &cursor->scan;
    Word cell;
    skip_blanks(cursor);
    *quoted = take_quoted(cursor, &cell);
    if (!*quoted) {
        for (cell.text = scan->at; !at_cell_end(cursor);)
            scan->at++;
        cell.length = (size_t)(scan->at - cell.text);
    }
    if (cursor->delimiter == ' ')
        skip_blanks(cursor);
    cursor->row_ended = at_line_end(scan);
    if (cursor->row_ended) {
        scan_line(scan);
        cursor->line++;
    } else if (cursor->delimiter != ' ') {
        scan->at++;
    }
    return trimmed(cell);
}
