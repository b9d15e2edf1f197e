#include "cohort/subjects.h"

#include "io/table/cell.h"
#include "io/table/names.h"
#include "io/table/sheet.h"
#include "io/table/user_columns.h"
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
    const char **typed; // [row * width + key]
    int *matches;       // likewise: an index among the names that they were matched to, or -1
} Join;

static bool join_read(Join *join, const Roster *roster, const char *path,
                      const char *const *required, Pool *pool, Error *err) {
    if (!sheet_read(&join->sheet, path, roster->encoding, required, pool, err))
        return false;
    for (int key = 0; key < join->width; key++)
        join->keys[key] = sheet_column(&join->sheet, required[key]);
    size_t count = join->sheet.row_count * join->width;
    join->typed = POOL_RAW(pool, const char *, count);
    join->matches = POOL_RAW(pool, int, count);
    if (!join->typed || !join->matches)
        return out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        join->typed[i] = sheet_cell(&join->sheet, i / join->width, join->keys[i % join->width]);
    return true;
}

static bool match_rows(Join *join, const char **names, size_t name_count, const Listener *listener,
                       const char *path, Error *err) {
    size_t count = join->sheet.row_count * join->width;
    Error faults;
    if (names_match(join->typed, count, names, name_count, NAMES_COVER_ALL, join->matches, &faults))
        return true;
    tell_left_out(listener, path, "%s", faults.message);
    return names_match(join->typed, count, names, name_count, NAMES_MAY_BE_UNKNOWN, join->matches,
                       err) ||
           FAIL(err, "%s: each shape must be named once, in a way that fits no other", path);
}

// The records' names, or those of their files. NULL if memory runs out.
static const char **list_names(const RecordList *records, bool of_files, Pool *pool) {
    const char **names = POOL_RAW(pool, const char *, records->count);
    for (size_t i = 0; names && i < records->count; i++) {
        const char *name = records->items[i].name;
        if (!(names[i] = of_files ? pool_text(pool, name, name_file_length(name)) : name))
            return NULL;
    }
    return names;
}

static Record *joined_record(const Join *join, Roster *roster, size_t row, int key) {
    int match = join->matches[row * join->width + key];
    return match < 0 ? NULL : &roster->records.items[match];
}

// Row -1 has empty cells, which replace only the record's own group.
static bool copy_cells(Record *record, const Join *join, ptrdiff_t row, Error *err) {
    for (int column = 0; column < join->sheet.column_count; column++) {
        const char *name = join->sheet.columns[column];
        bool is_group = strcasecmp(name, GROUP_COLUMN) == 0;
        if (column != join->keys[0] && column != join->keys[join->width - 1] &&
            (row >= 0 || is_group))
            record_set_column(record, is_group ? GROUP_COLUMN : name,
                              row >= 0 ? sheet_cell(&join->sheet, row, column) : "");
    }
    return record_ok(record, err);
}

static bool has_label(const char *name) {
    return name[name_file_length(name)] != 0;
}

static bool names_a_label(const Join *join) {
    for (size_t row = 0; row < join->sheet.row_count; row++)
        if (has_label(join->typed[row]))
            return true;
    return false;
}

bool subjects_join_groups(Roster *roster, const char *path, unsigned rules, Error *err) {
    SCOPED_POOL(scratch);
    Join join = {.width = 1};
    const char *required[] = {"name", rules & JOIN_NEEDS_GROUP ? GROUP_COLUMN : NULL, NULL};
    if (!join_read(&join, roster, path, required, scratch, err))
        return false;
    RecordList *records = &roster->records;
    bool by_file = rules & JOIN_BY_FILE && !names_a_label(&join);
    const char **names = list_names(records, by_file, scratch);
    ptrdiff_t *rows = POOL_RAW(scratch, ptrdiff_t, records->count); // of each name
    if (!names || !rows)
        return out_of_memory(err);
    NameList files = {names, .count = (int)records->count};
    Sheet column = {.column_count = 1, .cells = names, .row_count = records->count};
    if (by_file && !sheet_list_names(&files, &column, &(int){0}, 1, scratch, err))
        return false;
    if (!match_rows(&join, files.names, files.count, &roster->listener, path, err)) {
        bool lacks_labels = records->count > 0 && has_label(names[0]) && !names_a_label(&join);
        return FAIL_AGAIN(err, "%s%s", err->message,
                          lacks_labels ? "; with --by label, a row serves all the labels of a file"
                                       : "");
    }
    for (int i = 0; i < files.count; i++)
        rows[i] = -1;
    for (size_t row = 0; row < join.sheet.row_count; row++)
        if (join.matches[row] >= 0)
            rows[join.matches[row]] = (ptrdiff_t)row;
    for (size_t i = 0; i < records->count; i++) {
        ptrdiff_t row = rows[by_file ? (size_t)files.numbers[i] : i];
        if (!copy_cells(&records->items[i], &join, -1, err) ||
            (row >= 0 && !copy_cells(&records->items[i], &join, row, err)))
            return false;
    }
    return true;
}

bool subjects_join_pairs(Roster *roster, const char *path, bool mirror_b, Error *err) {
    SCOPED_POOL(scratch);
    Join join = {.width = 2};
    const char **names = list_names(&roster->records, false, scratch);
    if (!names)
        return out_of_memory(err);
    if (!join_read(&join, roster, path, (const char *[]){"a", "b", NULL}, scratch, err) ||
        !match_rows(&join, names, roster->records.count, &roster->listener, path, err))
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
        if (!copy_cells(a, &join, (ptrdiff_t)row, err))
            return false;
        roster->members[roster->count++] = (Member){.record = a};
        roster->members[roster->count++] = (Member){b, .mirrored = mirror_b};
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
