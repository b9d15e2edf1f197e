#include "io/scan.h"

#include "base/number.h"

#include <strings.h>

enum { MAX_NUMBER_LENGTH = 64 };

bool word_is(Word word, const char *text) {
    return word.length == strlen(text) && strncasecmp(word.text, text, word.length) == 0;
}

static bool is_separator(char character) {
    return character == ' ' || character == '\t' || character == '-' || character == '_';
}

bool word_is_among(Word word, const char *spellings) {
    const char *at = word.text, *end = word.text + word.length, *letter = spellings;
    for (;;) {
        while (at < end && is_separator(*at))
            at++;
        letter += is_separator(*letter);
        bool spelling_ends = *letter == '|' || !*letter;
        if (at == end && spelling_ends)
            return true;
        if (at == end || spelling_ends || strncasecmp(at, letter, 1) != 0)
            return strchr(letter, '|') && word_is_among(word, strchr(letter, '|') + 1);
        at++;
        letter++;
    }
}

Scan scan_start(const char *text, size_t size) {
    Scan scan = {text, text, text + size};
    scan_prefix(&scan, "\xEF\xBB\xBF");
    return scan;
}

static bool ends_word(const Scan *scan, const char *at) {
    return at == scan->end || *at == ' ' || *at == '\n' || *at == '\r' || *at == '\t' || *at == '#';
}

Word scan_line(Scan *scan) {
    const char *first = scan->at, *at = first;
    while (at < scan->end && *at != '\n' && *at != '\r')
        at++;
    Word line = {first, (size_t)(at - first)};
    if (at < scan->end && *at == '\r')
        at++;
    scan->at = at + (at < scan->end && *at == '\n');
    return line;
}

bool scan_more(Scan *scan) {
    while (scan_at_line_end(scan)) {
        if (scan->at == scan->end)
            return false;
        scan_line(scan);
    }
    return true;
}

Word scan_word(Scan *scan) {
    scan_at_line_end(scan);
    const char *first = scan->at;
    while (!ends_word(scan, scan->at))
        scan->at++;
    return (Word){first, (size_t)(scan->at - first)};
}

bool scan_keyword(Scan *scan, const char *keyword) {
    Scan ahead = *scan;
    if (!word_is(scan_word(&ahead), keyword))
        return false;
    *scan = ahead;
    return true;
}

bool scan_prefix(Scan *scan, const char *prefix) {
    size_t length = strlen(prefix);
    if (scan_left(scan) < length || strncasecmp(scan->at, prefix, length) != 0)
        return false;
    scan->at += length;
    return true;
}

bool scan_mark(Scan *scan, const char *mark) {
    return scan_more(scan) && scan_prefix(scan, mark);
}

bool scan_leading_number(Scan *scan, double *value) {
    const char *after = scan_more(scan) ? number_parse(scan->at, scan->end, value) : NULL;
    if (after)
        scan->at = after;
    return after != NULL;
}

static bool scan_comma_or_fortran_number(Scan *scan, double *value) {
    Scan ahead = *scan;
    Word word = scan_word(&ahead);
    char text[MAX_NUMBER_LENGTH];
    if (word.length == 0 || word.length > sizeof text || word.text[word.length - 1] == ',')
        return false;
    for (size_t i = 0; i < word.length; i++) {
        char c = word.text[i];
        text[i] = (char)(c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c);
    }
    if (number_parse(text, text + word.length, value) != text + word.length)
        return false;
    *scan = ahead;
    return true;
}

bool scan_number(Scan *scan, double *value) {
    scan_at_line_end(scan);
    const char *after = number_parse(scan->at, scan->end, value);
    if (!after || !ends_word(scan, after))
        return scan_comma_or_fortran_number(scan, value);
    scan->at = after;
    return true;
}

bool scan_integer(Scan *scan, long long *value) {
    scan_at_line_end(scan);
    const char *after = integer_parse(scan->at, scan->end, value);
    if (!after || !ends_word(scan, after))
        return false;
    scan->at = after;
    return true;
}

size_t scan_line_number(const Scan *scan) {
    size_t line = 1;
    for (const char *at = scan->start; at < scan->at; at++)
        line += *at == '\n' || (*at == '\r' && (at + 1 == scan->end || at[1] != '\n'));
    return line;
}

static bool is_printable(Word word) {
    for (size_t i = 0; i < word.length; i++)
        if (word.text[i] < ' ' || word.text[i] > '~')
            return false;
    return true;
}

void scan_complain(const Scan *scan, Error *err) {
    const char *expected = err->message;
    Scan ahead = *scan;
    Word found = scan_word(&ahead);
    size_t line = scan_line_number(scan);
    if (found.length ? ahead.at == ahead.end : !scan_more(&ahead))
        error_set(err, ERROR_OTHER,
                  "the file is cut off at line %zu, before %s: copy or export it again", line,
                  expected);
    else if (found.length == 0)
        error_set(err, ERROR_OTHER, "line %zu: expected %s, but the line ends", line, expected);
    else if (!is_printable(found))
        error_set(err, ERROR_OTHER, "line %zu: expected %s, but found other bytes than text", line,
                  expected);
    else
        error_set(err, ERROR_OTHER, "line %zu: expected %s, but found \"%.*s\"", line, expected,
                  WORD_SHOWN(found));
}
