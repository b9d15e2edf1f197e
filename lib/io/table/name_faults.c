#include "io/table/name_faults.h"

#include <string.h>

// What the lists may take of a message.
enum { LIST_BYTES = 700 };

static const char *const HEADINGS[NAME_FAULT_KINDS] = {
    [NAME_AMBIGUOUS] = "ambiguous name", [NAME_MISPLACED] = "misplaced name",
    [NAME_REPEATED] = "repeated name",   [NAME_UNMATCHED] = "unmatched name",
    [NAME_LEFT_OUT] = "unlisted shape",
};

void name_faults_clear(NameFaults *faults) {
    for (int kind = 0; kind < NAME_FAULT_KINDS; kind++)
        buffer_clear(&faults->items[kind]);
}

void name_faults_add(NameFaults *faults, NameFault kind, const char *name, const char *one,
                     const char *other) {
    Buffer *items = &faults->items[kind];
    buffer_printf(items, "\"%.200s\"", name);
    if (one && other)
        buffer_printf(items, " (%.200s or %.200s)", one, other);
    if (one && !other)
        buffer_printf(items, " (only in %.200s, at another place of the path than other rows)",
                      one);
    buffer_char(items, 0);
    faults->count[kind]++;
}

static void list_items(Buffer *out, const Buffer *items, size_t count, size_t room) {
    size_t shown = 0;
    for (const char *item = items->data; shown < count; item += strlen(item) + 1) {
        if (shown > 0 && (size_t)(item - items->data) + strlen(item) + shown > room)
            break;
        buffer_printf(out, "%s%s", shown++ ? ", " : "", item);
    }
    if (shown < count)
        buffer_printf(out, " and %zu more", count - shown);
}

bool name_faults_report(const NameFaults *faults, Error *err) {
    SCOPED_BUFFER(message);
    size_t kinds = 0;
    for (int kind = 0; kind < NAME_FAULT_KINDS; kind++) {
        kinds += faults->count[kind] > 0;
        if (!buffer_ok(&faults->items[kind], err))
            return false;
    }
    if (kinds == 0)
        return true;
    for (int kind = 0; kind < NAME_FAULT_KINDS; kind++) {
        size_t count = faults->count[kind];
        if (count == 0)
            continue;
        buffer_printf(message, "%zu %s%s: ", count, HEADINGS[kind], plural(count));
        list_items(message, &faults->items[kind], count, LIST_BYTES / kinds);
        buffer_text(message, "; ");
    }
    return buffer_ok(message, err) &&
           FAIL(err, "%s`sh-cat --list` shows the names of the shapes", message->data);
}
