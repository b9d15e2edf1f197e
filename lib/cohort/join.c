#include "cohort/join.h"

#include "base/input.h"
#include "cohort/subjects.h"
#include "io/table/names.h"
#include "io/table/sheet.h"
#include "io/text.h"
#include "stream/fields.h"

#include <limits.h>
#include <stdio.h>
#include <strings.h>

// A sheet whose first `width` required columns name shapes.
typedef struct {
    Sheet sheet;
    int width, keys[2];
    const char **typed; // [row * width + key]
    int *matches;       // likewise: an index among the names that they were matched to, or -1
} Join;

// The table of --from serves for --groups too: without names, its paths stand for them.
static bool read_groups(Sheet *sheet, const char *path, const char *encoding, const char **required,
                        Pool *pool, Error *err) {
    SCOPED(input_close) Input *input = input_open(path, err);
    SCOPED_BUFFER(text);
    if (!input || !input_slurp(input, text, err) || !text_decode(text, encoding, err))
        return false;
    if (!sheet_recognize(scan_buffer(text), (const char *[]){"name", NULL}) &&
        sheet_recognize(scan_buffer(text), (const char *[]){"path", NULL}))
        required[0] = "path";
    return sheet_parse(sheet, text, required, pool, err);
}

static bool find_keys(Join *join, const char *const *required, Pool *pool, Error *err) {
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

bool roster_join_groups(Roster *roster, const char *path, unsigned rules, Error *err) {
    SCOPED_POOL(scratch);
    Join join = {.width = 1};
    const char *required[] = {"name", rules & JOIN_NEEDS_GROUP ? GROUP_COLUMN : NULL, NULL};
    if (!read_groups(&join.sheet, path, roster->encoding, required, scratch, err))
        return FAIL_AGAIN(err, "%s: %s", path, err->message);
    if (!find_keys(&join, required, scratch, err))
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

bool roster_join_pairs(Roster *roster, const char *path, bool mirror_b, Error *err) {
    SCOPED_POOL(scratch);
    Join join = {.width = 2};
    const char **names = list_names(&roster->records, false, scratch);
    if (!names)
        return out_of_memory(err);
    const char *required[] = {"a", "b", NULL};
    if (!sheet_read(&join.sheet, path, roster->encoding, required, scratch, err) ||
        !find_keys(&join, required, scratch, err) ||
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
