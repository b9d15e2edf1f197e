#include "cohort/subjects.h"

#include "io/table/cell.h"
#include "io/table/user_columns.h"
#include "stream/fields.h"

#include <string.h>
#include <strings.h>

enum { MOST_LISTED_BYTES = 1000 };

static const char *cell_of(const Roster *roster, int member, const char *column) {
    const char *cell = record_column(roster->members[member].record, column);
    return cell ? cell : "";
}

const char **subjects_column(Roster *roster, const char *column, int step) {
    int count = roster->count / step;
    bool has_plus = false; // then a dash is its opposite, as in "+", "+/-" and "-"
    for (int i = 0; i < count; i++) {
        const char *cell = cell_of(roster, i * step, column);
        has_plus |= strchr(cell, '+') && !cell[strspn(cell, "+-/")];
    }
    const char **cells = POOL_RAW(&roster->pool, const char *, count);
    for (int i = 0; cells && i < count; i++) {
        const char *cell = cell_of(roster, i * step, column);
        bool is_minus = has_plus && strcmp(cell, "-") == 0;
        cells[i] = cell_is_missing(cell) && !is_minus ? "" : cell;
    }
    return cells;
}

bool subjects_lack_column(const Roster *roster, const char *column, const char *option,
                          Error *err) {
    SCOPED(user_columns_clear) UserColumns known = {0};
    SCOPED_BUFFER(list);
    for (int i = 0; i < roster->count; i++)
        if (!user_columns_add(&known, roster->members[i].record, &(UserCells){0}, err))
            return false;
    for (int i = 0; i < known.count; i++)
        buffer_printf(list, "%s`%s`", i ? ", " : ", only ", known.names[i]);
    return buffer_ok(list, err) &&
           FAIL(err, "the shapes have no `%s`%.600s; give a table with that column to %s", column,
                list->size ? list->data : "", option);
}

bool subjects_keep_with(Roster *roster, const char *column, int step, Error *err) {
    bool known = roster->count == 0;
    for (int i = 0; i < roster->count && !known; i++)
        known = record_column(roster->members[i].record, column) != NULL;
    if (!known)
        return subjects_lack_column(roster, column, step > 1 ? "--pairs" : "--groups, or to --from",
                                    err);
    const char **cells = subjects_column(roster, column, step);
    if (!cells)
        return out_of_memory(err);
    int kept = 0;
    for (int i = 0; i < roster->count; i++) {
        if (*cells[i / step])
            roster->members[kept++] = roster->members[i];
        else if (i % step == 0)
            tell_left_out(&roster->listener, roster->members[i].record->name,
                          "left out, since its `%s` is missing", column);
    }
    roster->count = kept;
    return true;
}

// Lists the spellings of one level, if they differ in case.
static void list_merged(Buffer *list, const Factor *factor, const Factor *spellings, int level,
                        const int *merged_into) {
    int count = 0;
    for (int i = 0; i < spellings->level_count; i++)
        count += merged_into[i] == level;
    if (count < 2)
        return;
    buffer_text(list, list->size > 0 ? "; " : "");
    for (int i = 0; i < spellings->level_count; i++)
        if (merged_into[i] == level)
            buffer_printf(list, "\"%s\" (%d), ", spellings->labels[i], spellings->sizes[i]);
    buffer_printf(list, "as \"%s\"", factor->labels[level]);
}

bool subjects_factor(Factor *factor, Roster *roster, const char *column, const char **cells,
                     int count, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(list);
    Factor spellings;
    if (!factor_init(factor, cells, count, roster->keep_case, &roster->pool, err) ||
        !factor_init(&spellings, cells, count, true, scratch, err))
        return false;
    if (spellings.level_count == factor->level_count)
        return true;
    int *merged_into = POOL_RAW(scratch, int, spellings.level_count);
    if (!merged_into)
        return out_of_memory(err);
    for (int i = 0; i < count; i++)
        merged_into[spellings.levels[i]] = factor->levels[i];
    for (int level = 0; level < factor->level_count && list->size < MOST_LISTED_BYTES; level++)
        list_merged(list, factor, &spellings, level, merged_into);
    if (!buffer_ok(list, err))
        return false;
    tell_note(&roster->listener,
              "warning: in `%s`, spellings that differ only in letter case are merged: %s. To keep "
              "them apart, give --keep-case",
              column, list->data);
    return true;
}

bool subjects_groups(Factor *groups, Roster *roster, Error *err) {
    const char **labels = subjects_column(roster, GROUP_COLUMN, 1);
    return labels ? subjects_factor(groups, roster, GROUP_COLUMN, labels, roster->count, err)
                  : out_of_memory(err);
}

bool subjects_have_groups(const Factor *groups) {
    return *groups->labels[groups->level_count - 1] != 0;
}
