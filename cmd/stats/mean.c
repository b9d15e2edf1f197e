// The mean shape, and that of each group.
#include "cmd/stats/verb.h"
#include "cohort/subjects.h"
#include "stream/fields.h"
#include "stream/signals.h"

static bool each_group;

static const Option options[] = {
    {"each", .flag = &each_group, .help = "mean: also write the mean of each group"},
    {0},
};

// Of the rows of one level, or of all if groups is NULL.
static bool average(Coef *mean, const Cohort *all, const Factor *groups, int level, Pool *pool,
                    Error *err) {
    if (!groups)
        return cohort_mean(mean, all, pool, err);
    Cohort group;
    if (!cohort_init(&group, all->model, all->degree, groups->sizes[level], pool, err))
        return false;
    for (int i = 0, row = 0; i < all->count; i++) {
        Coef shape = cohort_shape(all, i);
        if (groups->levels[i] == level)
            cohort_set(&group, row++, &shape);
    }
    return cohort_mean(mean, &group, pool, err);
}

static bool add_mean(Analysis *analysis, const Factor *groups, int level, Error *err) {
    SCOPED_POOL(scratch);
    const Roster *roster = analysis->roster;
    const char *name = groups ? pool_printf(scratch, "mean-%s", groups->labels[level]) : "mean";
    Coef mean, signal;
    Record *record = add_record(&analysis->made, analysis, name, err);
    if (!record || !average(&mean, &roster->cohort, groups, level, scratch, err) ||
        (analysis->signal && !average(&signal, &analysis->signals, groups, level, scratch, err)))
        return false;
    record_set_number(record, "shapes", groups ? groups->sizes[level] : roster->count);
    record_set_posed(record, &mean, analysis->posing);
    if (analysis->signal)
        record_set_signal(record, analysis->signal, &signal);
    if (groups)
        record_set_column(record, GROUP_COLUMN, groups->labels[level]);
    return true;
}

static bool add_group_means(Analysis *analysis, Error *err) {
    Factor groups;
    if (!subjects_groups(&groups, analysis->roster, err))
        return false;
    if (!subjects_have_groups(&groups))
        return FAIL(err, "--each needs groups, and the shapes have none; give --groups TABLE");
    for (int level = 0; level < groups.level_count; level++)
        if (*groups.labels[level] && !add_mean(analysis, &groups, level, err))
            return false;
    return true;
}

static bool add_means(Analysis *analysis, Error *err) {
    return pose_part(analysis, err) && add_mean(analysis, NULL, 0, err) &&
           (!each_group || add_group_means(analysis, err));
}

// The shapes that failed follow the means.
static bool write_means(Analysis *analysis, Error *err) {
    RecordList *means = &analysis->made, *shapes = &analysis->whole.records;
    if (!records_ok(means, err))
        return false;
    for (size_t i = 0; i < means->count; i++)
        cli_write_record(analysis->cli, &means->items[i]);
    for (size_t i = 0; i < shapes->count; i++)
        if (record_error(&shapes->items[i]))
            cli_write_record(analysis->cli, &shapes->items[i]);
    cli_end_stream(analysis->cli);
    return true;
}

const Verb VERB_MEAN = {"mean", options, .takes_signal = true, .run = add_means,
                        .write = write_means};
