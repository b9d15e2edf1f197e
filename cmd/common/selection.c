#include "cmd/common/selection.h"

#include "base/utf8.h"
#include "stream/fields.h"
#include "stream/world.h"

#include <fnmatch.h>
#include <string.h>

// So many of the shapes that lack a column are asked for the names that they have.
enum { NAMED_SHAPES = 100 };

void selection_start(Selection *selection, Cli *cli) {
    Error err;
    selection->counting = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    for (int i = 0; i < selection->where.count; i++)
        if (!condition_parse(&selection->conditions[i], selection->where.items[i], &cli->pool,
                             &err))
            cli_usage_error(cli, "--where '%s': %s", selection->where.items[i], err.message);
}

static bool name_matches(const char *glob, const Record *record) {
    SCOPED_POOL(scratch);
    const char *pattern = utf8_composed(glob, scratch),
               *name = utf8_composed(record->name, scratch);
    pattern = pattern ? pattern : glob;
    name = name ? name : record->name;
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

static bool mark_matches(const Texts *globs, bool *matched, const Record *record) {
    bool any = false;
    for (int i = 0; i < globs->count; i++)
        if (name_matches(globs->items[i], record))
            any = matched[i] = true;
    return any;
}

static bool name_is_chosen(Selection *selection, const Record *record) {
    pthread_mutex_lock(&selection->counting);
    bool selected = mark_matches(&selection->select, selection->selected, record),
         excluded = mark_matches(&selection->exclude, selection->excluded, record);
    pthread_mutex_unlock(&selection->counting);
    return (selected || selection->select.count == 0) && !excluded;
}

bool selection_keeps(Selection *selection, Record *record) {
    if (!name_is_chosen(selection, record))
        return false;
    Answer answers[MAX_REPEATS];
    int count = selection->where.count;
    for (int i = 0; i < count; i++)
        answers[i] = condition_ask(&selection->conditions[i], record);
    bool keeps = true;
    pthread_mutex_lock(&selection->counting);
    for (int i = 0; i < count; i++) {
        if (answers[i] == ANSWER_NO_COLUMN && record_error(record))
            continue;
        if (answers[i] == ANSWER_NO_COLUMN &&
            selection->answers[i][ANSWER_NO_COLUMN] < NAMED_SHAPES)
            condition_list_names(&selection->names, record);
        selection->answers[i][answers[i]]++;
        keeps &= answers[i] == ANSWER_YES;
    }
    Unit unit = record_unit(record);
    if (!selection->unit)
        selection->unit = unit;
    else if (unit && unit != selection->unit)
        selection->other_unit = unit;
    selection->kept += keeps;
    selection->left_out += !keeps;
    pthread_mutex_unlock(&selection->counting);
    return keeps || record->no_memory;
}

bool selection_may_keep(Selection *selection, const Record *record) {
    for (int i = 0; i < selection->where.count; i++)
        if (condition_ask_columns(&selection->conditions[i], record) == ANSWER_NO) {
            pthread_mutex_lock(&selection->counting);
            selection->left_out++;
            pthread_mutex_unlock(&selection->counting);
            return false;
        }
    return true;
}

void selection_tell_count(const Selection *selection, Cli *cli) {
    if (selection->kept > 0 && selection->left_out > 0)
        cli_report(cli, STATUS_OK, "note: --where kept %zu of %zu shapes", selection->kept,
                   selection->kept + selection->left_out);
}

static void report_condition(const Selection *selection, int index, Cli *cli) {
    const size_t *answers = selection->answers[index];
    const char *column = selection->conditions[index].column;
    size_t unanswered = answers[ANSWER_NO_COLUMN] + answers[ANSWER_NO_NUMBER];
    if (selection->other_unit && condition_has_unit(&selection->conditions[index]))
        cli_report(
            cli, STATUS_OK,
            "warning: --where took each shape's %s in its own unit, and some are in %s, some in %s",
            column, selection->unit->name, selection->other_unit->name);
    if (unanswered == 0)
        return;
    if (answers[ANSWER_YES] + answers[ANSWER_NO] + answers[ANSWER_NO_NUMBER] == 0)
        cli_report(cli, STATUS_USAGE, "--where: no shape has \"%s\"; the columns are:%.*s", column,
                   (int)selection->names.size - 1,
                   selection->names.data ? selection->names.data : "");
    else
        cli_report(cli, STATUS_OK, "note: --where left out %zu shape%s whose \"%s\" is missing%s",
                   unanswered, plural(unanswered), column,
                   answers[ANSWER_NO_NUMBER] > 0 ? " or no plain number" : "");
}

void selection_finish(Selection *selection, Cli *cli) {
    for (int i = 0; i < selection->exclude.count; i++)
        if (!selection->excluded[i])
            cli_report(cli, STATUS_OK, "note: --exclude \"%s\" matches no name from start to end",
                       selection->exclude.items[i]);
    for (int i = 0; i < selection->where.count; i++)
        report_condition(selection, i, cli);
    if (selection->where.count > 0 && selection->kept == 0 && cli->status < STATUS_USAGE)
        cli_report(cli, STATUS_OK, "note: --where kept no shape");
    buffer_clear(&selection->names);
}
