#include "cmd/align/align.h"
#include "io/table/user_columns.h"
#include "stream/fields.h"

static const char *const COLUMNS[] = {"name", "distance", "turn",    "mirrored", "r11",   "r12",
                                      "r13",  "r21",      "r22",     "r23",      "r31",   "r32",
                                      "r33",  "shift_x",  "shift_y", "shift_z",  "error", NULL};
enum { ERROR_COLUMN = 16 };

static void add_move(Table *table, const Record *record) {
    Move move;
    if (record_error(record) || !record_get_move(record, &move)) {
        while (table->next != ERROR_COLUMN)
            table_text(table, NULL);
        return;
    }
    table_number(table, move.distance);
    table_number(table, move.turn);
    table_integer(table, move.motion.mirrored);
    for (int k = 0; k < 9; k++)
        table_number(table, move.motion.rotation.at[k / 3][k % 3]);
    for (int k = 0; k < 3; k++)
        table_number(table, vec3_at(move.motion.shift, k));
}

void align_write_table(Cli *cli, const RecordList *records) {
    SCOPED(user_columns_clear) UserColumns users = {0};
    SCOPED_BUFFER(out);
    Error err;
    UserCells *cells = POOL_NEW(&users.pool, UserCells, records->count);
    bool ready = cells != NULL;
    for (size_t i = 0; ready && i < records->count; i++)
        ready = user_columns_add(&users, &records->items[i], &cells[i], &err);
    Table table = {out, cli->json, user_headings(COLUMNS, &users, "", &users.pool), 0};
    if (!ready || !table.columns) {
        cli_out_of_memory(cli);
        return;
    }
    table_header(&table);
    for (size_t i = 0; cli_write(cli, out) && i < records->count; i++) {
        const Record *record = &records->items[i];
        buffer_truncate(out, 0);
        table_text(&table, record->name);
        add_move(&table, record);
        table_text(&table, record_error(record));
        table_user_cells(&table, &users, cells[i]);
    }
}
