// The mean shape, and that of each group.
#include "cmd/stats/verb.h"
#include "cohort/subjects.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

static bool each_group;

static const Option options[] = {
    {"each", .flag = &each_group, .help = "mean: also write the mean of each group"},
    {0},
};

static Record *add_mean(RecordList *list, Roster *roster, const Cohort *cohort, const char *name,
                        Error *err) {
    Coef mean;
    Record *record = add_record(list, roster, name, err);
    if (!record || !cohort_mean(&mean, cohort, &roster->pool, err))
        return NULL;
    record_set_number(record, "shapes", cohort->count);
    record_set_coef(record, &mean);
    return record;
}

static bool add_group_mean(RecordList *list, Roster *roster, const Factor *groups, int level,
                           Error *err) {
    SCOPED_POOL(scratch);
    const Cohort *all = &roster->cohort;
    Cohort group;
    if (!cohort_init(&group, all->model, all->degree, groups->sizes[level], scratch, err))
        return false;
    for (int i = 0, row = 0; i < all->count; i++) {
        Coef shape = cohort_shape(all, i);
        if (groups->levels[i] == level)
            cohort_set(&group, row++, &shape);
    }
    const char *label = groups->labels[level];
    Record *record = add_mean(list, roster, &group, pool_printf(scratch, "mean-%s", label), err);
    if (record)
        record_set_column(record, GROUP_COLUMN, label);
    return record != NULL;
}

static bool add_group_means(RecordList *list, Roster *roster, Error *err) {
    Factor groups;
    if (!subjects_groups(&groups, roster, err))
        return false;
    if (!subjects_have_groups(&groups))
        return FAIL(err, "--each needs groups, and the shapes have none; give --groups TABLE");
    for (int level = 0; level < groups.level_count; level++)
        if (*groups.labels[level] && !add_group_mean(list, roster, &groups, level, err))
            return false;
    return true;
}

// The shapes that failed follow the means.
static bool write_means(Analysis *analysis, Error *err) {
    Roster *roster = &analysis->roster;
    Cli *cli = analysis->cli;
    SCOPED(record_list_clear) RecordList means = {0};
    if (!add_mean(&means, roster, &roster->cohort, "mean", err) ||
        (each_group && !add_group_means(&means, roster, err)))
        return false;
    if (!records_ok(&means, err))
        return false;
    for (size_t i = 0; i < means.count; i++)
        cli_write_record(cli, &means.items[i]);
    for (size_t i = 0; i < roster->records.count; i++)
        if (record_error(&roster->records.items[i]))
            cli_write_record(cli, &roster->records.items[i]);
    cli_end_stream(cli);
    return true;
}

const Verb VERB_MEAN = {"mean", options, .run = write_means};
