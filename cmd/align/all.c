// The alignments that need all shapes at once: to their mean, or by the values of a column.
#include "cmd/align/align.h"
#include "cmd/common/gather.h"
#include "cmd/common/loop.h"
#include "cohort/posing.h"
#include "cohort/split.h"
#include "cohort/subjects.h"

typedef struct {
    const AlignSettings *settings;
    Roster whole;
    Split split;
    RecordList against;
    Gathering parts; // the rosters that are to be aligned
    Pool pool;
} Job;

static void job_clear(Job *job) {
    split_clear(&job->split);
    roster_clear(&job->whole);
    record_list_clear(&job->against);
    pool_clear(&job->pool);
}

// It has been reported, and goes on as an error record.
static void fail_member(Member member, const char *lack, const char *column) {
    Error cause;
    error_set(&cause, ERROR_OTHER, "%s `%s`", lack, column);
    record_fail(member.record, "sh-align", cause.message);
}

static void leave_out(const Roster *roster, Member member, const char *lack, const char *column) {
    tell_left_out(&roster->listener, member.record->name, "%s `%s`", lack, column);
    fail_member(member, lack, column);
}

static bool drop_those_without_subject(Roster *whole, const char *column, Error *err) {
    const char **cells = subjects_column(whole, column, 1);
    if (!cells)
        return out_of_memory(err);
    int kept = 0;
    for (int i = 0; i < whole->count; i++)
        kept += *cells[i] != 0;
    if (kept == 0)
        return subjects_lack_column(whole, column, "--from", err);
    kept = 0;
    for (int i = 0; i < whole->count; i++) {
        if (*cells[i])
            whole->members[kept++] = whole->members[i];
        else
            leave_out(whole, whole->members[i], "it has no value of", column);
    }
    whole->count = kept;
    return true;
}

// Of each of the split's values: the shape of --against that has it, or NULL.
static bool match_references(Job *job, Record **matches, Error *err) {
    const char *column = job->settings->by;
    int count = job->split.count, given = (int)job->against.count;
    const char **values = POOL_NEW(&job->pool, const char *, count + given);
    Record **by_level = POOL_NEW(&job->pool, Record *, count + given);
    if (!values || !by_level)
        return out_of_memory(err);
    for (int i = 0; i < count + given; i++) {
        const Record *record = i < count ? NULL : &job->against.items[i - count];
        const char *value = record ? record_column(record, column) : job->split.values[i];
        values[i] = value && !(record && record_error(record)) ? value : "";
    }
    Factor factor;
    if (!factor_init(&factor, values, count + given, job->whole.keep_case, &job->pool, err))
        return false;
    int usable = 0;
    for (int i = count; i < count + given; i++) {
        if (!*values[i])
            continue;
        if (by_level[factor.levels[i]])
            return FAIL(err,
                        "it has several shapes of %s %s; give one for each, such as those of "
                        "sh-stats mean --by %s",
                        column, values[i], column);
        by_level[factor.levels[i]] = &job->against.items[i - count];
        usable++;
    }
    for (int k = 0; k < count; k++)
        matches[k] = by_level[factor.levels[k]];
    return usable > 0 || FAIL(err, "none of its shapes has a value of `%s`", column);
}

static bool agree_in_frame(const Reference *one, const Reference *other, Error *err) {
    return (one->set.units.unit == other->set.units.unit && one->axes == other->axes) ||
           FAIL(err, "%s and %s differ in unit or space, so no subject can move onto both",
                one->set.first_name, other->set.first_name);
}

// Keeps only the rosters that have a reference.
static bool take_references(Job *job, Error *err) {
    const AlignSettings *settings = job->settings;
    Split *split = &job->split;
    Record **matches = POOL_NEW(&job->pool, Record *, split->count);
    Reference *references = POOL_NEW(&job->pool, Reference, split->count);
    if (!matches || !references)
        return out_of_memory(err);
    if (!match_references(job, matches, err))
        return false;
    int kept = 0;
    for (int k = 0; k < split->count; k++) {
        Roster roster = split->rosters[k];
        for (int i = 0; !matches[k] && i < roster.count; i++)
            leave_out(&roster, roster.members[i], "no shape of --against has its value of",
                      settings->by);
        if (!matches[k])
            continue;
        if (!reference_init(&references[kept], matches[k], settings->model, settings->scale,
                            settings->rule, settings->blend, err) ||
            (settings->together && !agree_in_frame(references, &references[kept], err)))
            return false;
        split->rosters[k] = split->rosters[kept];
        split->rosters[kept++] = roster;
    }
    job->parts.count = kept;
    job->parts.references = references;
    return true;
}

// `records` and `subjects` are of each member, roster after roster.
static bool check_one_of_each(Job *job, Record *const *records, const Factor *subjects,
                              Error *err) {
    int *last_rows = POOL_NEW(&job->pool, int, subjects->level_count); // from 1
    if (!last_rows)
        return out_of_memory(err);
    for (int k = 0, row = 0; k < job->parts.count; k++) {
        for (int first = row; row < first + job->parts.rosters[k].count; row++) {
            int *last = &last_rows[subjects->levels[row]];
            if (*last > first)
                return FAIL(err,
                            "%s and %s have the same `%s` and the same `%s`; --together needs a "
                            "column that tells each scan or cell from the others",
                            records[*last - 1]->name, records[row]->name, job->settings->by,
                            job->settings->together);
            *last = row + 1;
        }
    }
    return true;
}

static bool find_subjects(Job *job, Error *err) {
    const char *column = job->settings->together;
    Gathering *parts = &job->parts;
    Record **records = POOL_NEW(&job->pool, Record *, job->whole.count);
    const char **cells = POOL_NEW(&job->pool, const char *, job->whole.count);
    if (!records || !cells)
        return out_of_memory(err);
    int count = 0;
    for (int k = 0; k < parts->count; k++)
        for (int i = 0; i < parts->rosters[k].count; i++, count++) {
            records[count] = parts->rosters[k].members[i].record;
            cells[count] = record_column(records[count], column);
        }
    Factor subjects;
    if (!subjects_factor(&subjects, &job->whole, column, cells, count, err))
        return false;
    parts->subjects = subjects.levels;
    parts->subject_count = subjects.level_count;
    return check_one_of_each(job, records, &subjects, err);
}

// A failure here is wrong usage.
static bool divide(Job *job, Error *err) {
    const AlignSettings *settings = job->settings;
    job->parts = (Gathering){.rosters = &job->whole, .count = 1};
    if (!settings->by)
        return true;
    if ((settings->together && !drop_those_without_subject(&job->whole, settings->together, err)) ||
        !roster_split(&job->split, &job->whole, settings->by, err))
        return false;
    for (int i = 0; i < job->split.lacking_count; i++)
        fail_member(job->split.lacking[i], "it has no value of", settings->by);
    job->parts = (Gathering){.rosters = job->split.rosters, .count = job->split.count};
    if (settings->against && !take_references(job, err))
        return FAIL_AGAIN(err, "--against %s: %s", settings->against, err->message);
    return !settings->together || job->parts.count == 0 || find_subjects(job, err);
}

static bool align_parts(Job *job, Error *err) {
    const AlignSettings *settings = job->settings;
    Gathering parts = job->parts;
    parts.listener = &job->whole.listener;
    if (settings->together && parts.count > 0)
        return gathering_align(parts, settings->rule, settings->blend, err);
    for (int k = 0; k < parts.count; k++) {
        Roster *roster = &parts.rosters[k];
        Gathering one = {roster, 1, roster->count, .listener = &roster->listener,
                         .references = parts.references ? &parts.references[k] : NULL};
        if (!gathering_align(one, settings->rule, settings->blend, err))
            return false;
    }
    return true;
}

void align_all(Cli *cli, const AlignSettings *settings) {
    SCOPED(job_clear) Job job = {.settings = settings};
    if ((settings->against && !cli_collect(cli, settings->against, NULL, NULL, &job.against)) ||
        !roster_read(&job.whole, cli, settings->model, settings->scale, NULL))
        return;
    job.whole.keep_case = settings->keep_case;
    Error err;
    if (job.whole.count > 0 && !divide(&job, &err))
        cli_fail(cli, is_out_of_memory(&err) ? STATUS_BROKEN : STATUS_USAGE, &err);
    else if (!align_parts(&job, &err))
        cli_fail(cli, STATUS_SHAPE_FAILED, &err);
    else if (settings->table)
        align_write_table(cli, &job.whole.records);
    else
        roster_write(&job.whole, cli);
}
