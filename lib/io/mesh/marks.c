#include "io/mesh/marks.h"

#include "io/units.h"
#include "stream/fields.h"

#include <ctype.h>
#include <stdio.h>

#define OURS "shinv"
#define HANDEDNESS_MARK ": handedness unknown"

// Other programs may put many comments before theirs.
enum { HEAD_BYTES = 1 << 13, TAIL_BYTES = 512 };

Title marks_title(Marks marks) {
    Title title;
    bool placed = marks.space != SPACE_UNKNOWN;
    snprintf(title.text, sizeof title.text, OURS "%s%s%s%s%s",
             marks.handedness_unknown ? HANDEDNESS_MARK : "", placed ? " SPACE=" : "",
             placed ? space_name(marks.space) : "", marks.unit ? " UNIT=" : "",
             marks.unit ? marks.unit->name : "");
    return title;
}

bool marks_any(Marks marks) {
    return marks.unit || marks.space != SPACE_UNKNOWN || marks.handedness_unknown;
}

static bool skip_past(Scan *scan, const char *text) {
    const char *found = memmem(scan->at, scan_left(scan), text, strlen(text));
    if (found)
        scan->at = found + strlen(text);
    return found != NULL;
}

static Word take_letters(Scan *scan) {
    Word word = {scan->at, 0};
    for (; scan_left(scan) > 0 && isalpha((unsigned char)*scan->at); scan->at++)
        word.length++;
    return word;
}

static void take_space(Marks *marks, Scan *scan) {
    Word name = take_letters(scan);
    for (Space space = SPACE_RAS; space <= SPACE_LPS; space++)
        if (word_is(name, space_name(space)))
            marks->space = space;
}

static void read_our_titles(Marks *marks, Scan scan) {
    while (skip_past(&scan, OURS)) {
        marks->handedness_unknown |= scan_prefix(&scan, HANDEDNESS_MARK);
        if (scan_prefix(&scan, " SPACE="))
            take_space(marks, &scan);
        if (scan_prefix(&scan, " UNIT="))
            marks->unit = unit_parse(take_letters(&scan));
    }
}

void marks_read(Marks *marks, Scan file) {
    Scan head = file, tail = file;
    if (scan_left(&file) > HEAD_BYTES)
        head.end = file.at + HEAD_BYTES;
    if (scan_left(&file) > TAIL_BYTES)
        tail.at = file.end - TAIL_BYTES;
    read_our_titles(marks, head);
    read_our_titles(marks, tail);
    if (skip_past(&head, "SPACE="))
        take_space(marks, &head);
}

Marks record_marks(const Record *record) {
    return (Marks){record_unit(record), record_space(record), record_handedness_unknown(record)};
}

void record_set_marks(Record *record, Marks marks) {
    record_set_unit(record, marks.unit);
    if (marks.handedness_unknown)
        record_set_handedness_unknown(record);
    else
        record_set_space(record, marks.space);
}
