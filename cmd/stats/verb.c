#include "cmd/stats/verb.h"

#include "base/file.h"
#include "stream/aligned.h"

Record *add_record(RecordList *list, const Roster *roster, const char *name, Error *err) {
    Record *record = name ? record_list_add(list, name) : NULL;
    if (!record)
        return null_for_memory(err);
    for (int i = 0; i < roster->count; i++)
        record_inherit_kind(record, roster->members[i].record);
    return record;
}

bool records_ok(const RecordList *list, Error *err) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].no_memory)
            return out_of_memory(err);
    return true;
}

bool save_records(RecordList *list, const Cli *cli, const char *path, Error *err) {
    for (size_t i = 0; i < list->count; i++)
        record_add(&list->items[i], "stage", cli->stage);
    if (!records_ok(list, err))
        return false;
    SCOPED_BUFFER(out);
    buffer_text(out, SHS_HEADER);
    for (size_t i = 0; i < list->count; i++)
        shs_write(out, &list->items[i], cli->encoding);
    buffer_text(out, SHS_TRAILER);
    return buffer_ok(out, err) && file_replace(path, out->data, out->size, err);
}
