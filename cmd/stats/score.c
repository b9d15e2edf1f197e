// New shapes on a stored model.
#include "base/threads.h"
#include "cmd/common/loop.h"
#include "cmd/stats/shape_table.h"
#include "cohort/posing.h"
#include "cohort/shape_model.h"
#include "stats/factor.h"
#include "stream/coefficients.h"

#include <string.h>

static const char *against;

static const Option options[] = {
    {"against", .argument = "FILE", .text = &against, .since = 1,
     .help = "score: the model, from pca --save"},
    OPTION_COMPONENTS,
    {0},
};

// Of each record of the file, which are analysis->made.
static ShapeModel *models;
static int most_components;

static void check_usage(Analysis *analysis) {
    if (!against)
        cli_usage_error(analysis->cli, "score needs --against FILE, from pca --save");
}

static bool check_options(const ShapeModel *model, const Analysis *analysis, Error *err) {
    const Reference *mean = &model->mean;
    if ((analysis->model && analysis->model != mean->coef.model) ||
        (analysis->scale != SCALE_NONE && analysis->scale != (int)mean->set.scale) ||
        (analysis->pose != POSE_UNSTATED && analysis->pose != (int)mean->posing.rule.pose))
        return FAIL(
            err, "it is of --model %s --scale %s --pose %s, which its new shapes must share",
            mean->coef.model->name, scale_name(mean->set.scale), pose_name(mean->posing.rule.pose));
    return true;
}

static bool read_models(Analysis *analysis, Error *err) {
    RecordList *records = &analysis->made;
    if (!cli_collect(analysis->cli, against, NULL, NULL, records) || records->count == 0)
        return FAIL(err, "no model could be read");
    if (!(models = POOL_RAW(&analysis->pool, ShapeModel, records->count)))
        return out_of_memory(err);
    for (size_t i = 0; i < records->count; i++) {
        if (record_error(&records->items[i]))
            return FAIL(err, "no model could be read");
        if (!shape_model_read(&models[i], &records->items[i], err) ||
            !check_options(&models[i], analysis, err))
            return false;
        if (models[i].directions.count > most_components)
            most_components = models[i].directions.count;
    }
    return true;
}

static bool begin(Analysis *analysis, Error *err) {
    if (!read_models(analysis, err))
        return FAIL_AGAIN(err, "--against %s: %s", against, err->message);
    if (!analysis->by)
        analysis->by = record_get(analysis->made.items, "by");
    return true;
}

// As --by tells values apart.
static bool are_one_level(bool *same, const char *a, const char *b, bool keep_case, Error *err) {
    SCOPED_POOL(scratch);
    Factor factor;
    if (!factor_init(&factor, (const char *[]){a, b}, 2, keep_case, scratch, err))
        return false;
    *same = factor.level_count == 1;
    return true;
}

// One that was made without --by serves every part.
static const ShapeModel *choose_model(const Analysis *analysis, Error *err) {
    const ShapeModel *chosen = NULL;
    int count = 0;
    for (size_t i = 0; i < analysis->made.count; i++) {
        const Record *record = &analysis->made.items[i];
        const char *by = record_get(record, "by"), *value = by ? record_column(record, by) : NULL;
        bool serves = !value || !analysis->value;
        if (!serves &&
            !are_one_level(&serves, value, analysis->value, analysis->whole.keep_case, err))
            return NULL;
        if (serves) {
            chosen = &models[i];
            count++;
        }
    }
    if (count == 1)
        return chosen;
    error_set(err, ERROR_OTHER, "%s has %s model for these shapes", against,
              count ? "more than one" : "no");
    return NULL;
}

typedef struct {
    const ShapeModel *model;
    const Roster *roster;
    Scoring *scorings;
    const Record *stored; // the model's
} Job;

// A model has a label only if all its shapes had that one.
static void warn_of_other_label(Record *record, const Record *model) {
    const char *own = record_get(record, "label"), *trained = record_get(model, "label");
    if (own && trained && strcmp(own, trained) != 0)
        record_tell(record, "it is label %s, but the model is of label %s", own, trained);
}

static bool score_member(void *context, size_t index, int thread, Error *err) {
    (void)thread;
    const Job *job = context;
    Record *record = job->roster->members[index].record;
    for (int i = 0; i < record->field_count; i++)
        record->fields[i].shown = false; // the reading has shown them
    warn_of_other_label(record, job->stored);
    if (!shape_model_score(&job->scorings[index], job->model, record, err))
        record_fail(record, "cannot be scored", error_with_remedy(err));
    return true;
}

static bool score_part(Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    Job job = {choose_model(analysis, err), roster, POOL_NEW(&roster->pool, Scoring, roster->count),
               NULL};
    if (!job.scorings)
        return out_of_memory(err);
    if (!job.model)
        return false;
    job.stored = &analysis->made.items[job.model - models];
    if (!threads_for(roster->threads, roster->count, score_member, &job, err))
        return false;
    for (int i = 0; i < roster->count; i++) {
        const Record *record = roster->members[i].record;
        if (record_error(record)) {
            tell_left_out(&roster->listener, record->name, "%s", record_error(record));
            continue;
        }
        *result_of(analysis, i) = &job.scorings[i];
        for (const Field *field = record->fields; field < record->fields + record->field_count;
             field++)
            if (field->shown)
                listener_tell(&roster->listener, false, record->name, "note: %s", field->value);
    }
    return true;
}

static void fill_row(Table *table, const void *result, int row, int components) {
    (void)row;
    const Scoring *scoring = result;
    table_number(table, scoring->distance);
    table_number(table, scoring->z);
    for (int k = 0; k < components; k++)
        table_number(table, k < scoring->count ? scoring->scores[k] : NAN);
}

static bool write_scores(Analysis *analysis, Error *err) {
    ShapeTable layout = {(const char *[]){"distance", "z", NULL}, "pc", 1,
                         chosen_components(most_components), .fill = fill_row};
    return shape_table_write(&layout, analysis, err);
}

const Verb VERB_SCORE = {"score",
                         options,
                         .writes_table = true,
                         .reads_whole = true,
                         .check_usage = check_usage,
                         .begin = begin,
                         .run = score_part,
                         .write = write_scores};
