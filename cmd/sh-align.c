#include "cmd/common/gather.h"
#include "cmd/common/loop.h"
#include "cohort/reference.h"
#include "stream/aligned.h"

static const char *against;
static double blend = -1;
static Model model = MODEL_COORD;
static int scale = SCALE_NONE;

static const Option options[] = {
    {"against", .argument = "FILE", .text = &against,
     .help = "rotate onto the one shape in FILE [the shapes' own mean]"},
    {"blend", .argument = "W", .real = &blend, .max = 1,
     .help = "then move each shape the share W of the way there, from 0 to 1"},
    OPTION_MODEL(&model, "coord"),
    OPTION_SCALE(&scale),
    {0},
};

static const Command command = {
    .name = "sh-align",
    .summary = "Rotate coefficients into one pose: that of a reference, or of their own mean.",
    .example = "sh-align shapes.shs | sh-recon | sh-cat --to ply -o 'aligned_%s.ply'",
    .options = options,
    .traits = WRITES_STREAM | PARALLEL,
};

static bool choose_reference(Reference *reference, RecordList *records, Error *err) {
    Record *record = NULL;
    size_t count = 0;
    for (size_t i = 0; i < records->count; i++)
        if (!record_error(&records->items[i])) {
            record = &records->items[i];
            count++;
        }
    if (count != 1)
        return FAIL(err, "it holds %zu usable shapes, not one%s", count,
                    count ? "; pick one with sh-cat --select, or take their sh-stats mean" : "");
    return reference_init(reference, record, model, scale, blend, err);
}

static int align_against(Cli *cli) {
    SCOPED(record_list_clear) RecordList records = {0};
    if (!cli_collect(cli, against, NULL, NULL, &records))
        return cli_finish(cli);
    Reference reference;
    Error err;
    if (!choose_reference(&reference, &records, &err)) {
        cli_report(cli, STATUS_USAGE, "--against %s: %s", against, err.message);
        return cli_finish(cli);
    }
    Listener listener = cli_listener(cli);
    comparable_report(&reference.set, &listener);
    return cli_filter(cli, stage_align, &reference);
}

static bool rotate_onto_mean(Roster *roster, Error *err) {
    Reference mean = {.blend = blend};
    if (!roster_align(roster, ALIGN_ALWAYS, err) ||
        !cohort_mean(&mean.coef, &roster->cohort, &roster->pool, err))
        return false;
    mean.frame = coef_fingerprint(&mean.coef);
    for (int i = 0; i < roster->count; i++)
        if (!reference_store(&mean, roster->members[i].record, cohort_shape(&roster->cohort, i),
                             err))
            return false;
    return true;
}

static void align_together(Cli *cli) {
    SCOPED(roster_clear) Roster roster = {0};
    if (!roster_read(&roster, cli, model, scale))
        return;
    Error err;
    if (roster.count == 0 || rotate_onto_mean(&roster, &err))
        roster_write(&roster, cli);
    else
        cli_fail(cli, STATUS_SHAPE_FAILED, &err);
}

int main(int argc, char **argv) {
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (against)
        return align_against(&cli);
    align_together(&cli);
    return cli_finish(&cli);
}
