#include "cmd/common/repeats.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

// Messages that differ only in their numbers, plurals and paths say the same.
static void find_pattern(char *pattern, size_t size, const char *text) {
    char *end = pattern + size - 1;
    while (*text) {
        size_t length = strcspn(text, " ");
        bool varies = strcspn(text, "0123456789/.\"") < length;
        for (size_t i = 0; i < length && !varies && pattern < end; i++)
            if (isalpha((unsigned char)text[i]) && text[i] != 's')
                *pattern++ = text[i];
        text += length + strspn(text + length, " ");
    }
    *pattern = '\0';
}

static void add_name(Repeat *repeat, const char *name) {
    static const char more[] = "...";
    size_t used = strlen(repeat->names), room = sizeof repeat->names - used;
    if (used >= strlen(more) && strcmp(repeat->names + used - strlen(more), more) == 0)
        return;
    bool fits = strlen(name) + 2 * sizeof more + 4 < room;
    snprintf(repeat->names + used, room, "%s%s", used > 0 ? ", " : "", fits ? name : more);
}

bool repeats_admit(Repeats *repeats, const char *name, const char *text, int status) {
    Repeat fresh = {.status = status, .count = 1};
    find_pattern(fresh.pattern, sizeof fresh.pattern, text);
    for (Repeat *repeat = repeats->items; repeat < repeats->items + repeats->count; repeat++)
        if (repeat->status == status && strcmp(repeat->pattern, fresh.pattern) == 0) {
            repeat->count++;
            if (repeat->count > SHOWN_REPEATS)
                add_name(repeat, name);
            return repeat->count <= SHOWN_REPEATS;
        }
    snprintf(fresh.text, sizeof fresh.text, "%s", text);
    if (repeats->count < (int)(sizeof repeats->items / sizeof fresh))
        repeats->items[repeats->count++] = fresh;
    return true;
}
