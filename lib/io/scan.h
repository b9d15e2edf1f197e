// Words and numbers from text in memory. Lines end in LF, CRLF or CR.
#pragma once

#include "base/buffer.h"

#include <string.h>

typedef struct {
    const char *start, *at, *end;
} Scan;

// A piece of the text, with no NUL after it.
typedef struct {
    const char *text;
    size_t length;
} Word;

static inline Word word_of(const char *text) {
    return (Word){text, strlen(text)};
}

// For "%.*s" in a message.
#define WORD_SHOWN(word) (int)((word).length < 40 ? (word).length : 40), (word).text

// In any letter case.
bool word_is(Word word, const char *text);
// Whether it is one of the spellings between bars, but for letter case, blanks, '-' and '_'.
bool word_is_among(Word word, const char *spellings);

// Starts after a byte-order mark, if there is one.
Scan scan_start(const char *text, size_t size);

static inline Scan scan_buffer(const Buffer *text) {
    return scan_start(text->data, text->size);
}

static inline size_t scan_left(const Scan *scan) {
    return (size_t)(scan->end - scan->at);
}

// Whether these very bytes come at that offset.
static inline bool scan_has(Scan scan, size_t offset, const char *bytes, size_t size) {
    return scan_left(&scan) >= offset + size && memcmp(scan.at + offset, bytes, size) == 0;
}
#define STARTS_WITH(scan, literal) scan_has(scan, 0, literal, sizeof(literal) - 1)

// Skips blanks, and tells whether the line holds no more than a comment (from '#').
static inline bool scan_at_line_end(Scan *scan) {
    const char *at = scan->at;
    while (at < scan->end && (*at == ' ' || *at == '\t'))
        at++;
    scan->at = at;
    return at == scan->end || *at == '\n' || *at == '\r' || *at == '#';
}

// Skips blanks, comments and empty lines. False at the end of the text.
bool scan_more(Scan *scan);
// Moves to the start of the next line, and returns what it passed, less the line end.
Word scan_line(Scan *scan);

// Moves to the first word of a later line.
static inline void scan_next_line(Scan *scan) {
    scan_line(scan);
    scan_more(scan);
}

// The next word of this line; empty if there is none.
Word scan_word(Scan *scan);
// Consumes the next word of this line if it is keyword, in any letter case.
bool scan_keyword(Scan *scan, const char *keyword);
// Consumes prefix if the text goes on with it, in any letter case.
bool scan_prefix(Scan *scan, const char *prefix);
// After scan_more, these consume a prefix or a number, whatever follows it.
bool scan_mark(Scan *scan, const char *mark);
bool scan_leading_number(Scan *scan, double *value);

// The next word of this line, if it is a number; otherwise nothing is consumed. A decimal comma and
// Fortran's D exponent are understood, and so are "nan" and "inf".
bool scan_number(Scan *scan, double *value);
bool scan_integer(Scan *scan, long long *value);

// Counts from the start, so it is for messages.
size_t scan_line_number(const Scan *scan);
// Turns the message WHAT into "line 3: expected WHAT, but found ...", or says that the file is cut
// off.
void scan_complain(const Scan *scan, Error *err);
#define EXPECTED(scan, err, ...)                                                                   \
    (error_set(err, ERROR_OTHER, __VA_ARGS__), scan_complain(scan, err), false)

// Whether the text stops at what could be the middle of a number.
static inline bool scan_ends_in_number(const Scan *scan) {
    return scan->end > scan->start &&
           ((scan->end[-1] >= '0' && scan->end[-1] <= '9') || scan->end[-1] == '.');
}
