#include "cmd/stats/shape_table.h"

#include "cohort/subjects.h"
#include "io/table/cell.h"
#include "stream/fields.h"

#include <strings.h>

static int count_words(const char *const *words) {
    int count = 0;
    while (words[count])
        count++;
    return count;
}

// NULL if memory runs out.
static const char **list_user_columns(const ShapeTable *layout, const Analysis *analysis,
                                      Pool *pool) {
    const char **names = subjects_column_names(&analysis->whole.records, pool), **kept = names;
    for (const char **name = names; names && *name; name++)
        if (!layout->replaced || strcasecmp(*name, layout->replaced) != 0)
            *kept++ = *name;
    if (names)
        *kept = NULL;
    return names;
}

// Likewise.
static const char **list_headings(const ShapeTable *layout, const char **users, Pool *pool) {
    int own = count_words(layout->columns), count = 0;
    const char **headings =
        POOL_NEW(pool, const char *, 2 + own + layout->numbered + count_words(users));
    if (!headings)
        return NULL;
    headings[count++] = "name";
    for (int i = 0; i < own; i++)
        headings[count++] = layout->columns[i];
    for (int i = 0; i < layout->numbered; i++)
        if (!(headings[count++] =
                  pool_printf(pool, "%s%d", layout->prefix, layout->first_number + i)))
            return NULL;
    for (; *users; users++) {
        const char *heading = *users;
        while (heading && cell_is_among(heading, headings))
            heading = pool_printf(pool, "user_%s", heading);
        if (!(headings[count++] = heading))
            return NULL;
    }
    return headings;
}

bool shape_table_write(const ShapeTable *layout, const Analysis *analysis, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(out);
    const char **users = list_user_columns(layout, analysis, scratch);
    Table table = {out, analysis->cli->json,
                   .columns = users ? list_headings(layout, users, scratch) : NULL};
    if (!table.columns)
        return out_of_memory(err);
    table_header(&table);
    for (size_t i = 0; i < analysis->whole.records.count; i++) {
        const Record *record = &analysis->whole.records.items[i];
        const void *result = analysis->results[i];
        int rows = result && layout->rows
                       ? layout->rows(result)
                       : result || (layout->lists_failures && record_error(record));
        for (int row = 0; row < rows; row++) {
            table_text(&table, record->name);
            layout->fill(&table, result, row, layout->numbered);
            for (const char **column = users; *column; column++) {
                const char *cell = record_column(record, *column);
                if (cell && *cell)
                    table_user_text(&table, cell);
                else
                    table_text(&table, NULL);
            }
        }
        if (!cli_write(analysis->cli, out))
            break;
        buffer_truncate(out, 0);
    }
    return true;
}
