#include "cmd/stats/verb.h"

#include "base/file.h"
#include "cohort/posing.h"
#include "stream/aligned.h"
#include "stream/fields.h"

enum { DEFAULT_LEVEL = 4 };

struct SharedOptions shared_options = {.measure = -1};

int chosen_components(int available) {
    int wanted = shared_options.components;
    return wanted && wanted < available ? wanted : available;
}

int chosen_level(void) {
    return shared_options.level ? shared_options.level : DEFAULT_LEVEL;
}

Measure chosen_measure(void) {
    return shared_options.measure < 0 ? MEASURE_DISPLACEMENT : (Measure)shared_options.measure;
}

bool pose_part(Analysis *analysis, Error *err) {
    return roster_pose(analysis->roster, analysis->pose, &analysis->posing, err) &&
           (!analysis->signal ||
            roster_signals(&analysis->signals, analysis->roster, analysis->signal, err));
}

bool align_part(Analysis *analysis, Error *err) {
    if (!pose_part(analysis, err))
        return false;
    cohort_drop_offsets(&analysis->roster->cohort);
    return true;
}

Record *add_record(RecordList *list, const Analysis *analysis, const char *name, Error *err) {
    Roster *roster = analysis->roster;
    if (name && analysis->value)
        name = pool_printf(&roster->pool, "%s-%.200s", name, analysis->value);
    Record *record = name ? record_list_add(list, name) : NULL;
    if (!record)
        return null_for_memory(err);
    for (int i = 0; i < roster->count; i++)
        record_inherit_kind(record, roster->members[i].record);
    if (analysis->value)
        record_set_column(record, analysis->by, analysis->value);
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
