#include "io/table/cell.h"

#include "base/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NUMBER_LENGTH = 63 };

bool cell_is_among(const char *cell, const char *const *words) {
    while (*words && strcasecmp(cell, *words) != 0)
        words++;
    return *words != NULL;
}

bool cell_is_missing(const char *cell) {
    static const char *const words[] = {"",     "NA", "N/A", "#N/A", "NaN",
                                        "null", "-",  ".",   "?",    NULL};
    return cell_is_among(cell, words);
}

// The length of the thousands separator at text, or 0.
static size_t separator_length(const char *text, char decimal_mark) {
    static const char *const separators[] = {",", ".", " ", "'", "\u00A0", "\u202F", "\u2019"};
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++) {
        size_t length = strlen(separators[i]);
        if (*text != decimal_mark && strncmp(text, separators[i], length) == 0)
            return length;
    }
    return 0;
}

static size_t digit_count(const char *text) {
    return strspn(text, "0123456789");
}

// False unless the cell is a number with that decimal mark. plain is never longer than cell.
static bool make_plain(char plain[MAX_NUMBER_LENGTH + 1], const char *cell, char decimal_mark) {
    static const char minus[] = "\u2212";
    if (strlen(cell) > MAX_NUMBER_LENGTH)
        return false;
    char *out = plain;
    if (strncmp(cell, minus, strlen(minus)) == 0) {
        *out++ = '-';
        cell += strlen(minus);
    } else if (*cell == '-' || *cell == '+') {
        *out++ = *cell++;
    }
    size_t digits = digit_count(cell), skip;
    bool may_group = digits >= 1 && digits <= 3 && *cell != '0';
    out = mempcpy(out, cell, digits);
    cell += digits;
    while (may_group && (skip = separator_length(cell, decimal_mark)) &&
           digit_count(cell + skip) == 3) {
        out = mempcpy(out, cell + skip, 3);
        cell += skip + 3;
    }
    if (*cell == '.' && decimal_mark != '.')
        return false;
    memcpy(out, cell, strlen(cell) + 1);
    if (*out == decimal_mark)
        *out = '.';
    double value;
    return number_from_text(plain, &value);
}

bool cell_is_ambiguous(const char *cell) {
    char plain[MAX_NUMBER_LENGTH + 1];
    return strchr(cell, ',') && make_plain(plain, cell, '.') && make_plain(plain, cell, ',');
}

static bool all_have_mark(char **cells, size_t count, size_t stride, char decimal_mark) {
    char plain[MAX_NUMBER_LENGTH + 1];
    for (size_t i = 0; i < count * stride; i += stride)
        if (!make_plain(plain, cells[i], decimal_mark) && !cell_is_missing(cells[i]))
            return false;
    return true;
}

void cells_make_plain(char **cells, size_t count, size_t stride, bool comma_is_decimal) {
    bool has_comma = false, all_plain = true;
    for (size_t i = 0; i < count * stride; i += stride) {
        has_comma = has_comma || strchr(cells[i], ',');
        all_plain = all_plain && !cells[i][strspn(cells[i], "0123456789.-+eE")];
    }
    if (all_plain)
        return;
    bool point = all_have_mark(cells, count, stride, '.');
    bool comma = all_have_mark(cells, count, stride, ',');
    if (point && comma && has_comma && !comma_is_decimal)
        return;
    if (!point && !comma)
        return;
    char mark = !point || (comma && has_comma) ? ',' : '.', plain[MAX_NUMBER_LENGTH + 1];
    for (size_t i = 0; i < count * stride; i += stride)
        if (make_plain(plain, cells[i], mark))
            memcpy(cells[i], plain, strlen(plain) + 1);
}

// The byte that the escape at text stands for, or 0 if it is none of formats/tables.md.
static char escaped_byte(const char *text, size_t *length) {
    static const char letters[] = "tnr\\";
    const char *letter = text[1] ? strchr(letters, text[1]) : NULL;
    *length = letter ? 2 : 4;
    if (letter)
        return "\t\n\r\\"[letter - letters];
    if (text[1] != 'x' || !text[2] || !strchr("0189abcdef", text[2]) ||
        !isxdigit((unsigned char)text[3]))
        return 0;
    return (char)strtol((char[]){text[2], text[3], 0}, NULL, 16);
}

void cell_unescape(char *cell) {
    size_t length;
    if (cell[0] == '\'' && cell[1] && strchr("=+-@'", cell[1]))
        memmove(cell, cell + 1, strlen(cell));
    for (const char *at = cell; (at = strchr(at, '\\')); at += length)
        if (!escaped_byte(at, &length))
            return;
    const char *at = cell = strchrnul(cell, '\\');
    for (; *at; at += length) {
        length = 1;
        *cell++ = (char)(*at == '\\' ? escaped_byte(at, &length) : *at);
    }
    *cell = 0;
}
