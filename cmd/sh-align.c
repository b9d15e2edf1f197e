#include "cli/loop.h"
#include "command/comparable.h"
#include "command/roster.h"
#include "stats/align.h"
#include "stream/aligned.h"

static const char *against;
static double blend = -1;
static int model = MODEL_COORD, scale = SCALE_NONE;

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

typedef struct {
    Coef coef;
    uint64_t frame;
    // Only with --against.
    Comparable set;
    Vec3 center;
} Reference;

static bool store(Record *record, Coef aligned, const Reference *reference, Error *err) {
    if (blend >= 0) {
        if (!align_blend(&aligned, &reference->coef, blend, &record->pool, err))
            return false;
        record_drop_fit_diagnostics(record);
    }
    record_set_aligned(record, &aligned, reference->frame);
    return !record->starved || out_of_memory(err);
}

static bool rotate_onto(Record *record, const void *settings, Error *err) {
    const Reference *reference = settings;
    Comparable pair = reference->set;
    Coef coef;
    if (!record_keep_model(record, model, scale, &coef, err) ||
        !comparable_add(&pair, record, &coef, err) ||
        !align_to_reference(&coef, &reference->coef, err))
        return false;
    if (pair.degree < pair.highest_degree)
        record_warn(record, "its L differs from the reference's; they are compared at L = %d",
                    pair.degree);
    if (blend > 0 && pair.unknown_handedness_count > 0)
        record_set_handedness_unknown(record);
    if (record_handedness_unknown(record))
        record_warn(record, "its handedness is unknown, so it may be the mirror image");
    record_set_center(record, reference->center);
    return store(record, coef, reference, err);
}

static bool choose_reference(Reference *reference, RecordList *records, Error *err) {
    Record *record = NULL;
    size_t count = 0;
    for (size_t i = 0; i < records->count; i++)
        if (!record_error(&records->items[i]) && count++ == 0)
            record = &records->items[i];
    if (count != 1)
        return FAIL(err, "it holds %zu usable shapes, not one%s", count,
                    count ? "; pick one with sh-cat --select, or take their sh-stats mean" : "");
    *reference = (Reference){.set.any_scale = blend <= 0};
    if (scale == SCALE_NONE)
        reference->center = record_center(record);
    if (!record_keep_model(record, model, scale, &reference->coef, err))
        return false;
    reference->frame = coef_fingerprint(&reference->coef);
    return comparable_add(&reference->set, record, &reference->coef, err) &&
           (!record->starved || out_of_memory(err));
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
    comparable_report(&reference.set, cli);
    return cli_filter(cli, rotate_onto, &reference);
}

static bool rotate_onto_mean(Roster *roster, Cli *cli, Error *err) {
    Reference mean = {0};
    if (!roster_align(roster, cli, ALIGN_ALWAYS, err) ||
        !cohort_mean(&mean.coef, &roster->cohort, &roster->pool, err))
        return false;
    mean.frame = coef_fingerprint(&mean.coef);
    for (int i = 0; i < roster->count; i++)
        if (!store(roster->members[i].record, cohort_shape(&roster->cohort, i), &mean, err))
            return false;
    return true;
}

static void align_together(Cli *cli) {
    SCOPED(roster_clear) Roster roster = {0};
    if (!roster_read(&roster, cli, model, scale))
        return;
    Error err;
    if (roster.count == 0 || rotate_onto_mean(&roster, cli, &err))
        roster_write(&roster, cli);
    else
        cli_report(cli, STATUS_SHAPE_FAILED, "%s", err.message);
}

int main(int argc, char **argv) {
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (against)
        return align_against(&cli);
    align_together(&cli);
    return cli_finish(&cli);
}
