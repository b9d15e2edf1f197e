// The mean shape, and that of each group.
#include "cmd/stats/verb.h"
#include "cohort/posing.h"
#include "cohort/subjects.h"
#include "stream/fields.h"

static bool each_group;

static const Option options[] = {
    {"each", .flag = &each_group, .help = "mean: also write the mean of each group"},
    {0},
};

static Record *add_mean(Analysis *analysis, const Cohort *cohort, const char *name, Error *err) {
    Coef mean;
    Record *record = add_record(&analysis->made, analysis, name, err);
    if (!record || !cohort_mean(&mean, cohort, &analysis->roster->pool, err))
        return NULL;
    record_set_number(record, "shapes", cohort->count);
    record_set_posed(record, &mean, analysis->posing);
    return record;
}

static bool add_group_mean(Analysis *analysis, const Factor *groups, int level, Error *err) {
    SCOPED_POOL(scratch);
    const Cohort *all = &analysis->roster->cohort;
    Cohort group;
    if (!cohort_init(&group, all->model, all->degree, groups->sizes[level], scratch, err))
        return false;
    for (int i = 0, row = 0; i < all->count; i++) {
        Coef shape = cohort_shape(all, i);
        if (groups->levels[i] == level)
            cohort_set(&group, row++, &shape);
    }
    const char *label = groups->labels[level];
    Record *record = add_mean(analysis, &group, pool_printf(scratch, "mean-%s", label), err);
    if (record)
        record_set_column(record, GROUP_COLUMN, label);
    return record != NULL;
}

static bool add_group_means(Analysis *analysis, Error *err) {
    Factor groups;
    if (!subjects_groups(&groups, analysis->roster, err))
        return false;
    if (!subjects_have_groups(&groups))
        return FAIL(err, "--each needs groups, and the shapes have none; give --groups TABLE");
    for (int level = 0; level < groups.level_count; level++)
        if (*groups.labels[level] && !add_group_mean(analysis, &groups, level, err))
            return false;
    return true;
}

static bool add_means(Analysis *analysis, Error *err) {
    // Unlike align_part, this leaves band 0 as the shapes have it.
    return roster_pose(analysis->roster, analysis->pose, &analysis->posing, err) &&
           add_mean(analysis, &analysis->roster->cohort, "mean", err) &&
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

const Verb VERB_MEAN = {"mean", options, .run = add_means, .write = write_means};
