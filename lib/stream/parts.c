#include "stream/parts.h"

#include "base/limits.h"

#include <stdio.h>

// Room in a name for a colon and what follows it.
enum { SUFFIX_BYTES = 64 };

Record *parts_add_named(RecordList *records, const char *name, const char *suffix) {
    char whole[MAX_NAME_BYTES + 1];
    if (suffix)
        snprintf(whole, sizeof whole, "%.*s:%.*s", MAX_NAME_BYTES - SUFFIX_BYTES, name,
                 SUFFIX_BYTES - 1, suffix);
    return record_list_add(records, suffix ? whole : name);
}

Record *parts_add_numbered(RecordList *records, const char *name, long long number) {
    char suffix[SUFFIX_BYTES];
    snprintf(suffix, sizeof suffix, "%lld", number);
    return parts_add_named(records, name, suffix);
}

Record *parts_add_piece(RecordList *parts, const Record *record, int number) {
    Record *part = parts_add_numbered(parts, record->name, number);
    if (part)
        record_copy_fields(part, record);
    return part;
}
