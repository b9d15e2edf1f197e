#include "cmd/common/loop.h"
#include "cmd/orbitdist/tables.h"
#include "io/table/writer.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

#include <strings.h>

static const char *const COLUMNS[] = {"name", "chirality", NULL};

typedef struct {
    Model model;
    bool json;
    // Of the first shape.
    int degree;
    const char *map;
    bool warned;
} Chirality;

static bool add_index(Record *record, Buffer *out, const void *context, Error *err) {
    const Chirality *run = context;
    SCOPED_POOL(scratch);
    Coef coef;
    double index;
    if (!record_get_coef(record, run->model, &coef, scratch, err) ||
        !orbit_chirality(&index, &coef, err))
        return false;
    record_set_coef(record, &coef); // in place of any forms, for write_index
    Table table = {out, run->json, COLUMNS, 0};
    table_text(&table, record->name);
    table_number(&table, index);
    return true;
}

// The table has no column for L or the map, so a change of either would pass unseen.
static bool write_index(Cli *cli, Record *record, const Buffer *out, void *context) {
    Chirality *run = context;
    if (record_error(record))
        return true;
    int degree = (int)lround(sqrt(record_array(record, run->model->name)->rows)) - 1;
    const char *map = record_map_name(record);
    if (run->degree < 0) {
        run->degree = degree;
        run->map = pool_printf(&cli->pool, "%s", map);
        if (!run->map)
            return cli_out_of_memory(cli);
    } else if (!run->warned && (degree != run->degree || strcasecmp(map, run->map) != 0)) {
        run->warned = true;
        cli_report(cli, STATUS_OK,
                   "%s: warning: it has L = %d and the %s map, but the first shape has L = %d and "
                   "the %s map; their indices are not comparable",
                   record->name, degree, map, run->degree, run->map);
    }
    return cli_write(cli, out);
}

void distances_write_chirality(Cli *cli, Model model) {
    Chirality run = {model, cli->json, .degree = -1};
    if (cli_write_header(cli, COLUMNS))
        cli_each(cli, &(Loop){.work = add_index, .emit = write_index, .context = &run});
}
