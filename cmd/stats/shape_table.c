#include "cmd/stats/shape_table.h"

#include "io/table/user_columns.h"
#include "stream/fields.h"

#include <string.h>
#include <strings.h>

static bool list_user_columns(UserColumns *users, const ShapeTable *layout,
                              const RecordList *records, Error *err) {
    for (size_t i = 0; i < records->count; i++)
        if (!user_columns_add(users, &records->items[i], &(UserCells){0}, err))
            return false;
    int kept = 0;
    for (int i = 0; i < users->count; i++)
        if (!layout->replaced || strcasecmp(users->names[i], layout->replaced) != 0)
            users->names[kept++] = users->names[i];
    users->count = kept;
    return true;
}

// NULL if memory runs out.
static const char **list_own_columns(const ShapeTable *layout, Pool *pool) {
    int named = 0;
    while (layout->columns[named])
        named++;
    const char **names = POOL_NEW(pool, const char *, named + layout->numbered + 2);
    if (!names)
        return NULL;
    names[0] = "name";
    memcpy(names + 1, layout->columns, named * sizeof *names);
    for (int i = 0; i < layout->numbered; i++) {
        names[1 + named + i] = pool_printf(pool, "%s%d", layout->prefix, layout->first_number + i);
        if (!names[1 + named + i])
            return NULL;
    }
    return names;
}

static int count_rows(const ShapeTable *layout, const Record *record, const void *result) {
    if (!result)
        return layout->lists_failures && record_error(record);
    return layout->rows ? layout->rows(result) : 1;
}

bool shape_table_write(const ShapeTable *layout, const Analysis *analysis, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(out);
    SCOPED(user_columns_clear) UserColumns users = {0};
    const RecordList *records = &analysis->whole.records;
    if (!list_user_columns(&users, layout, records, err))
        return false;
    Table table = {out, analysis->cli->json,
                   .columns =
                       user_headings(list_own_columns(layout, scratch), &users, "", scratch)};
    if (!table.columns)
        return out_of_memory(err);
    table_header(&table);
    for (size_t i = 0; i < records->count; i++) {
        const Record *record = &records->items[i];
        for (int row = 0; row < count_rows(layout, record, analysis->results[i]); row++) {
            table_text(&table, record->name);
            layout->fill(&table, analysis->results[i], row, layout->numbered);
            for (int k = 0; k < users.count; k++)
                table_user_cell(&table, record_column(record, users.names[k]));
        }
        if (!cli_write(analysis->cli, out))
            break;
        buffer_truncate(out, 0);
    }
    return true;
}
