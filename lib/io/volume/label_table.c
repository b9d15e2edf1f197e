#include "io/volume/label_table.h"

#include "base/input.h"
#include "base/number.h"
#include "io/table/delimited.h"
#include "io/table/sheet.h"
#include "io/text.h"

#include <math.h>

// ITK-SNAP puts a colour and three switches between the label and its name.
enum { SNAP_NUMBERS = 7, COLOUR_NUMBERS = 3, ATLAS_CODE_DIGITS = 4 };

// In order of preference. `label` is either.
static const char *const NUMBER_COLUMNS[] = {"label",    "labelvalue", "label_value", "label value",
                                             "label_id", "label id",   "value",       "index",
                                             "id",       "number",     NULL};
static const char *const NAME_COLUMNS[] = {"name",      "label_name", "label name", "labelname",
                                           "structure", "region",     "label",      NULL};

#define LAYOUT "a row needs a whole number and a name; head those columns `label` and `name`"

static bool parse_whole(long long *label, Word cell) {
    Scan scan = scan_start(cell.text, cell.length);
    double value;
    if (!scan_number(&scan, &value) || scan_left(&scan) > 0 || !(fabs(value) < 0x1p53))
        return false;
    *label = (long long)value;
    // 1.001 and 1,000 may be a thousand or so.
    const char *after = integer_parse(cell.text, scan.end, &(long long){0});
    return value == rint(value) && after && !(scan.end - after == 4 && strchr(".,", *after));
}

static bool add_sheet(LabelNames *names, Buffer *bytes, const char *const *columns, Pool *pool,
                      Error *err) {
    SCOPED_POOL(scratch);
    Sheet sheet;
    if (!sheet_parse(&sheet, bytes, columns, scratch, err))
        return false;
    int numbers = sheet_column(&sheet, columns[0]), texts = sheet_column(&sheet, columns[1]);
    for (size_t row = 0; row < sheet.row_count; row++) {
        const char *cell = sheet_cell(&sheet, row, numbers);
        long long label;
        if (!parse_whole(&label, word_of(cell)))
            return FAIL(err, "line %zu: the %s `%.40s` is not a plain whole number",
                        sheet.lines[row], columns[0], cell);
        if (!label_names_add(names, label, word_of(sheet_cell(&sheet, row, texts)), pool, err))
            return false;
    }
    return true;
}

// A line of a table without a header.
typedef struct {
    Word first_number, name;
    int before, after; // how many numbers come before the name, and after it
} Line;

static bool is_number(Word cell) {
    Scan scan = scan_start(cell.text, cell.length);
    double value;
    return scan_number(&scan, &value) && scan_left(&scan) == 0 && isfinite(value);
}

static Line split_line(Word text, char delimiter) {
    Cursor cursor = {scan_start(text.text, text.length), .delimiter = delimiter};
    Line line = {{"", 0}, {"", 0}, 0, 0};
    bool quoted;
    while (!cursor.row_ended) {
        Word cell = cursor_next_cell(&cursor, &quoted);
        bool snap_name = quoted && line.before == SNAP_NUMBERS;
        if (is_number(cell) && !snap_name) {
            line.first_number = line.first_number.length ? line.first_number : cell;
            line.before += line.name.length == 0;
            line.after += line.name.length > 0;
        } else if (line.name.length == 0) {
            line.name = cell;
        }
    }
    return line;
}

// Words between blanks are one name, less a colour or an atlas's code at their end.
static Word name_among_words(Word rest) {
    Scan scan = scan_start(rest.text, rest.length);
    const char *text_end = rest.text, *end = rest.text;
    int numbers = 0;
    Word word = {"", 0};
    while (!scan_at_line_end(&scan)) {
        word = scan_word(&scan);
        end = scan.at;
        numbers = is_number(word) ? numbers + 1 : 0;
        text_end = numbers == 0 ? end : text_end;
    }
    bool drop = numbers >= COLOUR_NUMBERS || (numbers == 1 && word.length >= ATLAS_CODE_DIGITS);
    return (Word){rest.text, (size_t)((drop ? text_end : end) - rest.text)};
}

// False if the line has no label, or if it is not clear which number that is.
static bool parse_line(long long *label, Word *name, Word text) {
    for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
        Line line = split_line(text, *delimiter);
        bool clear = line.before == 1 || line.before == SNAP_NUMBERS ||
                     (line.before == 0 && line.after == 1 && *delimiter != ' ');
        if (!clear)
            continue;
        if (!parse_whole(label, line.first_number))
            return false;
        *name = line.name;
        if (name->length == 0 || (name->text > text.text && name->text[-1] == '"'))
            return true;
        if (*delimiter == ' ')
            name->length = (size_t)(text.text + text.length - name->text);
        if (*delimiter == ' ' || *delimiter == '\t')
            *name = name_among_words(*name);
        return true;
    }
    return false;
}

static bool is_empty_row(Word text) {
    return strspn(text.text, "\t;,|\" ") >= text.length;
}

// Titles may come before the first label.
static bool add_lines(LabelNames *names, Scan scan, Pool *pool, Error *err) {
    for (bool started = false; scan_more(&scan);) {
        Scan at_line = scan;
        Word text = scan_line(&scan), name;
        long long label;
        bool parsed = parse_line(&label, &name, text);
        if (parsed && !label_names_add(names, label, name, pool, err))
            return false;
        if (!parsed && started && !is_empty_row(text))
            return FAIL(err, "line %zu: " LAYOUT, scan_line_number(&at_line));
        started |= parsed;
    }
    return true;
}

static bool find_columns(const char *columns[3], Scan scan) {
    scan_more(&scan); // the programs' own files describe their columns in comments
    for (const char *const *name = NAME_COLUMNS; *name; name++)
        for (const char *const *number = NUMBER_COLUMNS; *number; number++) {
            columns[0] = *number;
            columns[1] = *name;
            if (strcmp(*number, *name) != 0 && sheet_recognize(scan, columns))
                return true;
        }
    return false;
}

bool label_table_parse(LabelNames *names, Buffer *bytes, Pool *pool, Error *err) {
    const char *columns[3] = {0};
    if (!sheet_decode(bytes, NULL, err))
        return false;
    bool read = find_columns(columns, scan_buffer(bytes))
                    ? add_sheet(names, bytes, columns, pool, err)
                    : add_lines(names, scan_buffer(bytes), pool, err);
    return read && (names->count > 0 || FAIL(err, "it names no label: " LAYOUT));
}

bool label_table_read(LabelNames *names, const char *path, const char *encoding, Pool *pool,
                      Error *err) {
    SCOPED(input_close) Input *input = input_open(path, err);
    SCOPED_BUFFER(bytes);
    return (input && input_slurp(input, bytes, err) && text_decode(bytes, encoding, err) &&
            label_table_parse(names, bytes, pool, err)) ||
           FAIL_AGAIN(err, "%s: %s", path, err->message);
}
