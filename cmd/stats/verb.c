#include "cmd/stats/verb.h"

#include "base/file.h"
#include "cohort/posing.h"
#include "stream/aligned.h"
#include "stream/fields.h"

#include <string.h>

enum { DEFAULT_LEVEL = 4 };

struct SharedOptions shared_options = {.measure = -1};

int chosen_components(int available) {
    int wanted = shared_options.components;
    return wanted && wanted < available ? wanted : available;
}

int chosen_level(void) {
    return shared_options.level ? shared_options.level : DEFAULT_LEVEL;
}

VertexMeasure chosen_measure(void) {
    return shared_options.measure < 0 ? VERTEX_DISPLACEMENT : (VertexMeasure)shared_options.measure;
}

// A member whose value of the column is not the first one's, or NULL.
static const Record *find_other(const Roster *roster, const char *column) {
    const char *first = record_column(roster->members[0].record, column);
    for (int i = 1; i < roster->count; i++) {
        const char *value = record_column(roster->members[i].record, column);
        if (first && value ? strcmp(first, value) != 0 : first != value)
            return roster->members[i].record;
    }
    return NULL;
}

// An alignment may have absorbed the reflection, so only the record's stages still tell of it.
static bool was_mirrored(const Record *record) {
    Move move;
    bool mirrored = record_get_move(record, &move) && move.motion.mirrored;
    for (const Field *field = record->fields; field < record->fields + record->field_count; field++)
        if (strcmp(field->key, "stage") == 0 && strstr(field->value, " --mirror"))
            mirrored = !mirrored;
    return mirrored;
}

// Labels without names may be cells of one kind, and one that was mirrored is pooled on purpose.
static void warn_of_structures(const Roster *roster) {
    const char *firsts[2] = {0}; // of those as they came, and of mirror images
    for (int i = 0; i < roster->count; i++) {
        const char *name = record_column(roster->members[i].record, "label_name");
        const char **first = &firsts[was_mirrored(roster->members[i].record)];
        if (!*first)
            *first = name;
        if (name && strcmp(name, *first) != 0) {
            tell_note(&roster->listener,
                      "warning: %s and %s are pooled; --by label takes each structure by itself",
                      *first, name);
            return;
        }
    }
}

bool pose_part(Analysis *analysis, Error *err) {
    if (!analysis->pools_structures)
        warn_of_structures(analysis->roster);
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
    for (const char *const *column = ORIGIN_COLUMNS; *column && roster->count > 0; column++)
        if (record_get(roster->members[0].record, *column) && !find_other(roster, *column))
            record_set(record, *column, record_get(roster->members[0].record, *column));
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
