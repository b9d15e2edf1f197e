#include "io/table/user_columns.h"

#include "stream/fields.h"

#include <string.h>
#include <strings.h>

// Shapes nearly always list their columns in one order, so the search starts after the last find.
static int find_or_add(UserColumns *columns, const char *name, int after) {
    for (int step = 1; step <= columns->count; step++) {
        int i = (after + step) % columns->count;
        if (strcasecmp(columns->names[i], name) == 0)
            return i;
    }
    const char **names =
        POOL_RESIZE(&columns->pool, const char *, columns->names, columns->count + 1);
    if (!names)
        return -1;
    columns->names = names;
    names[columns->count] = pool_text(&columns->pool, name, strlen(name));
    return names[columns->count] ? columns->count++ : -1;
}

static bool learn(UserColumns *columns, const Record *record, const char **texts) {
    for (int i = 0, index = -1; i < record->field_count; i++) {
        const Field *field = &record->fields[i];
        const char *name = record_field_column(record, field);
        if (!name)
            continue;
        index = find_or_add(columns, name, index);
        if (index < 0)
            return false;
        if (texts &&
            !(texts[index] = pool_text(&columns->pool, field->value, strlen(field->value))))
            return false;
    }
    return true;
}

bool user_columns_add(UserColumns *columns, const Record *record, UserCells *cells, Error *err) {
    *cells = (UserCells){0};
    if (!learn(columns, record, NULL))
        return out_of_memory(err);
    if (columns->count == 0)
        return true;
    *cells = (UserCells){POOL_NEW(&columns->pool, const char *, columns->count), columns->count};
    return (cells->texts && learn(columns, record, cells->texts)) || out_of_memory(err);
}

void user_columns_clear(UserColumns *columns) {
    pool_clear(&columns->pool);
}

static bool is_among(const char *name, const char *const *names, int count) {
    for (int i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    return false;
}

const char *const *user_headings(const char *const *before, const UserColumns *columns,
                                 const char *prefix, Pool *pool) {
    if (!before)
        return NULL;
    int count = 0;
    while (before[count])
        count++;
    const char **headings = POOL_NEW(pool, const char *, count + columns->count + 1);
    if (!headings)
        return NULL;
    memcpy(headings, before, count * sizeof *before);
    for (int i = 0; i < columns->count; i++, count++) {
        const char *name = pool_printf(pool, "%s%s", prefix, columns->names[i]);
        while (name && is_among(name, headings, count))
            name = pool_printf(pool, "user_%s", name);
        if (!name)
            return NULL;
        headings[count] = name;
    }
    return headings;
}

void table_user_cell(Table *table, const char *text) {
    if (text && *text)
        table_user_text(table, text);
    else
        table_text(table, NULL);
}

void table_user_cells(Table *table, const UserColumns *columns, UserCells cells) {
    for (int i = 0; i < columns->count; i++)
        table_user_cell(table, i < cells.count ? cells.texts[i] : NULL);
}
