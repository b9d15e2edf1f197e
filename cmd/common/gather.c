#include "cmd/common/gather.h"

#include "cmd/common/loop.h"
#include "stream/aligned.h"
#include "stream/signals.h"

static void hear(void *cli, bool left_out, const char *name, const char *text) {
    Status status = left_out ? STATUS_SHAPE_FAILED : STATUS_OK;
    if (name)
        cli_report_shape(cli, status, name, "%s", text);
    else
        cli_report(cli, status, "%s", text);
}

static void show_progress(void *cli, size_t done, size_t total) {
    cli_progress(cli, done, total, "shapes aligned in this pass");
}

Listener cli_listener(Cli *cli) {
    return (Listener){hear, show_progress, cli};
}

typedef struct {
    Model model;
    Scale scale;
    const char *signal;
} Wanted;

static bool keep_model(Record *record, const void *context, Error *err) {
    const Wanted *wanted = context;
    Model model = record_choose_model(record, wanted->model);
    SCOPED_POOL(scratch);
    Coef coef;
    if (!record_get_signals(record, &(Signals){0}, scratch, err) ||
        (wanted->signal && !record_get_signal(record, wanted->signal, &coef, scratch, err)) ||
        !record_keep_model(record, model, wanted->scale, &coef, err))
        return false;
    pool_free(&record->pool, coef.values);
    return true;
}

static bool gather(Roster *roster, Cli *cli, Stage stage, const Wanted *wanted) {
    *roster = (Roster){
        .listener = cli_listener(cli), .threads = cli->threads, .encoding = cli->text_encoding};
    Error err;
    if (!cli_collect(cli, NULL, stage, wanted, &roster->records))
        return false;
    return roster_enrol(roster, &err) || cli_fail(cli, STATUS_BROKEN, &err);
}

bool roster_read(Roster *roster, Cli *cli, Model model, Scale scale, const char *signal) {
    return gather(roster, cli, keep_model, &(Wanted){model, scale, signal});
}

bool roster_read_whole(Roster *roster, Cli *cli) {
    return gather(roster, cli, NULL, NULL);
}

void roster_write(Roster *roster, Cli *cli) {
    for (size_t i = 0; i < roster->records.count; i++)
        if (!cli_write_record(cli, &roster->records.items[i]))
            return;
    cli_end_stream(cli);
}
