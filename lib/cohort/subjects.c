#include "cohort/subjects.h"

#include "io/table/cell.h"
#include "io/table/names.h"
#include "io/table/sheet.h"
#include "stream/aligned.h"
#include "stream/fields.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_LISTED_BYTES = 1000 };

// A sheet whose first `width` required columns name shapes.
typedef struct {
    Sheet sheet;
    int width, keys[2];
    int *matches; // [row * width + key]: an index among the records, or -1
} Join;

static bool match_rows(Join *join, const Roster *roster, const char *path, Pool *pool, Error *err) {
    const RecordList *records = &roster->records;
    size_t count = join->sheet.row_count * join->width;
    const char **typed = POOL_RAW(pool, const char *, count);
    const char **names = POOL_RAW(pool, const char *, records->count);
    join->matches = POOL_RAW(pool, int, count);
    if (!typed || !names || !join->matches)
        return out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        typed[i] = sheet_cell(&join->sheet, i / join->width, join->keys[i % join->width]);
    for (size_t i = 0; i < records->count; i++)
        names[i] = records->items[i].name;

    Error faults;
    if (names_match(typed, count, names, records->count, NAMES_COVER_ALL, join->matches, &faults))
        return true;
    tell_left_out(&roster->listener, path, "%s", faults.message);
    return names_match(typed, count, names, records->count, NAMES_MAY_BE_UNKNOWN, join->matches,
                       err) ||
           FAIL(err, "%s: each shape must be named once, in a way that fits no other", path);
}

static bool join_read(Join *join, const Roster *roster, const char *path,
                      const char *const *required, Pool *pool, Error *err) {
    if (!sheet_read(&join->sheet, path, roster->encoding, required, pool, err))
        return false;
    for (int key = 0; key < join->width; key++)
        join->keys[key] = sheet_column(&join->sheet, required[key]);
    return match_rows(join, roster, path, pool, err);
}

static Record *joined_record(const Join *join, Roster *roster, size_t row, int key) {
    int match = join->matches[row * join->width + key];
    return match < 0 ? NULL : &roster->records.items[match];
}

static bool copy_cells(Record *record, const Join *join, size_t row, Error *err) {
    for (int column = 0; column < join->sheet.column_count; column++) {
        const char *name = join->sheet.columns[column];
        if (column != join->keys[0] && column != join->keys[join->width - 1])
            record_set_column(record, strcasecmp(name, GROUP_COLUMN) ? name : GROUP_COLUMN,
                              sheet_cell(&join->sheet, row, column));
    }
    return record_ok(record, err);
}

bool subjects_join_groups(Roster *roster, const char *path, Error *err) {
    SCOPED_POOL(scratch);
    Join join = {.width = 1};
    if (!join_read(&join, roster, path, (const char *[]){"name", GROUP_COLUMN, NULL}, scratch, err))
        return false;
    for (size_t i = 0; i < roster->records.count; i++) {
        record_set_column(&roster->records.items[i], GROUP_COLUMN, "");
        if (roster->records.items[i].no_memory)
            return out_of_memory(err);
    }
    for (size_t row = 0; row < join.sheet.row_count; row++) {
        Record *record = joined_record(&join, roster, row, 0);
        if (record && !copy_cells(record, &join, row, err))
            return false;
    }
    return true;
}

bool subjects_join_pairs(Roster *roster, const char *path, bool mirror_b, Error *err) {
    SCOPED_POOL(scratch);
    Join join = {.width = 2};
    if (!join_read(&join, roster, path, (const char *[]){"a", "b", NULL}, scratch, err))
        return false;
    roster->count = 0;
    for (size_t row = 0; row < join.sheet.row_count; row++) {
        Record *a = joined_record(&join, roster, row, 0), *b = joined_record(&join, roster, row, 1);
        if (!a || !b || record_error(a) || record_error(b)) {
            char place[PATH_MAX];
            snprintf(place, sizeof place, "%s: line %zu", path, join.sheet.lines[row]);
            tell_left_out(&roster->listener, place,
                          "the pair %s and %s is left out, for lack of a usable shape",
                          sheet_cell(&join.sheet, row, join.keys[0]),
                          sheet_cell(&join.sheet, row, join.keys[1]));
            continue;
        }
        if (!copy_cells(a, &join, row, err))
            return false;
        roster->members[roster->count++] = (Member){a, false};
        roster->members[roster->count++] = (Member){b, mirror_b};
    }
    roster_sort(roster, 2);
    return true;
}

static bool are_copies(const Record *a, const Record *b, bool *same, Error *err) {
    SCOPED_POOL(scratch);
    Coef first, second;
    if (!record_get_coef(a, record_choose_model(a, NULL), &first, scratch, err) ||
        !record_get_coef(b, record_choose_model(b, NULL), &second, scratch, err))
        return false;
    *same = coef_fingerprint(&first) == coef_fingerprint(&second);
    return true;
}

bool subjects_check_repeats(const Roster *roster, bool refuse_copies, Error *err) {
    SCOPED_BUFFER(names);
    size_t count = 0;
    bool copied = false;
    for (int i = 1, first = 0; i < roster->count; i++) {
        const Record *record = roster->members[i].record;
        if (strcmp(record->name, roster->members[first].record->name) != 0) {
            first = i;
            continue;
        }
        if (i == first + 1)
            buffer_printf(names, "%s\"%s\"", count++ ? ", " : "", record->name);
        if (!copied && !are_copies(record, roster->members[i - 1].record, &copied, err))
            return false;
    }
    if (!buffer_ok(names, err))
        return false;
    if (copied && refuse_copies)
        return FAIL(err, "a subject would count twice; give each once. %zu repeated name%s: %s",
                    count, plural(count), names->data);
    if (count > 0)
        tell_note(&roster->listener,
                  "warning: each shape counts, in spite of %zu repeated name%s: %s", count,
                  plural(count), names->data);
    return true;
}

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
