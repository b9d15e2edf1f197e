#include "cohort/study.h"

#include "cohort/covariate.h"
#include "cohort/subjects.h"
#include "stream/fields.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { MIN_GROUP_SIZE = 2 };

typedef struct {
    Design *design;
    Roster *roster;
    int step; // members for each subject
    const char **covariates;
    int covariate_count;
    double *term; // the one being added
} Builder;

static bool split_covariates(Builder *builder, const char *list, Error *err) {
    Pool *pool = &builder->roster->pool;
    builder->covariates = POOL_RAW(pool, const char *, strlen(list) + 1);
    if (!builder->covariates)
        return out_of_memory(err);
    while (*(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ",");
        while (list[length - 1] == ' ')
            length--;
        if (!(builder->covariates[builder->covariate_count++] = pool_text(pool, list, length)))
            return out_of_memory(err);
        list += length;
    }
    return true;
}

// Centred, so that the paired test is of the difference at the covariates' average.
static bool add_centered_term(Builder *builder, bool *added, Error *err) {
    covariate_center(builder->term, builder->design->count);
    return design_add(builder->design, builder->term, added, &builder->roster->pool, err);
}

static bool add_constant_term(Builder *builder, Error *err) {
    for (int i = 0; i < builder->design->count; i++)
        builder->term[i] = 1;
    bool added;
    return design_add(builder->design, builder->term, &added, &builder->roster->pool, err);
}

// A term for each level but the first.
static bool add_factor(Builder *builder, const Factor *factor, Error *err) {
    for (int level = 1; level < factor->level_count; level++) {
        for (int i = 0; i < builder->design->count; i++)
            builder->term[i] = factor->levels[i] == level;
        bool added;
        if (!add_centered_term(builder, &added, err))
            return false;
    }
    return true;
}

static bool add_categories(Builder *builder, const char *column, const char **cells, Error *err) {
    Factor factor;
    int count = builder->design->count;
    if (!subjects_factor(&factor, builder->roster, column, cells, count, err))
        return false;
    // Matched pairs have half as many levels as subjects, and are the most that makes sense.
    if (factor.level_count == count ||
        (factor.level_count > 2 && 3 * factor.level_count > 2 * count))
        return FAIL(err,
                    "`%s` has %d different texts for %d subjects (such as \"%s\"), so it cannot be "
                    "a covariate; if it is a measure, write it as plain numbers",
                    column, factor.level_count, count, cells[0]);
    return add_factor(builder, &factor, err);
}

static bool add_covariate(Builder *builder, const char *column, Error *err) {
    const char **cells = subjects_column(builder->roster, column, builder->step);
    if (!cells)
        return out_of_memory(err);
    int rank = builder->design->rank;
    bool numeric, added;
    Covariate covariate = {builder->roster, builder->step, column, cells};
    if (!covariate_read_numbers(&covariate, builder->term, &numeric, err) ||
        !(numeric ? add_centered_term(builder, &added, err)
                  : add_categories(builder, column, cells, err)))
        return false;
    if (builder->design->rank == rank)
        tell_note(&builder->roster->listener,
                  "note: `%s` is constant or follows from other covariates, and changes nothing",
                  column);
    return true;
}

static bool add_covariates(Builder *builder, Error *err) {
    for (int i = 0; i < builder->covariate_count; i++)
        if (!add_covariate(builder, builder->covariates[i], err))
            return false;
    builder->design->nuisance = builder->design->rank;
    return true;
}

static bool check_groups(const Factor *groups, Error *err) {
    if (groups->level_count == 1)
        return FAIL(err, "all shapes are in one group, \"%s\"; a test needs two groups or more",
                    groups->labels[0]);
    for (int level = 0; level < groups->level_count; level++)
        if (groups->sizes[level] < MIN_GROUP_SIZE)
            return FAIL(err, "too few subjects: the group \"%s\" has only one; is it misspelt?",
                        groups->labels[level]);
    return true;
}

// Two spellings of one group would otherwise pass unseen.
static bool list_groups(const Factor *groups, const Roster *roster, Error *err) {
    SCOPED_BUFFER(list);
    for (int level = 0; level < groups->level_count; level++)
        buffer_printf(list, "%s\"%s\" (%d)", level ? ", " : "", groups->labels[level],
                      groups->sizes[level]);
    if (!buffer_ok(list, err))
        return false;
    tell_note(&roster->listener, "note: there are %d groups: %s", groups->level_count, list->data);
    return true;
}

static bool design_groups(Builder *builder, Study *study, Error *err) {
    Factor groups;
    if (!subjects_groups(&groups, builder->roster, err) || !check_groups(&groups, err) ||
        (groups.level_count > 2 && !list_groups(&groups, builder->roster, err)) ||
        !add_constant_term(builder, err) || !add_covariates(builder, err) ||
        !add_factor(builder, &groups, err))
        return false;
    study->groups = groups;
    if (design_tested(builder->design) < groups.level_count - 1)
        return FAIL(err, "the covariates tell the groups apart by themselves, so the effect of "
                         "the group cannot be told from theirs; use fewer");
    Pool *pool = &builder->roster->pool;
    study->contrast = groups.level_count == 2
                          ? pool_printf(pool, "%s - %s", groups.labels[1], groups.labels[0])
                          : pool_printf(pool, "among %d groups", groups.level_count);
    return study->contrast || out_of_memory(err);
}

static bool design_pairs(Builder *builder, Study *study, Error *err) {
    study->contrast = builder->roster->members[1].mirrored ? "mirrored b - a" : "b - a";
    return add_covariates(builder, err) && add_constant_term(builder, err);
}

static bool keep_complete_subjects(Builder *builder, Error *err) {
    if (!builder->design->paired && !subjects_keep_with(builder->roster, GROUP_COLUMN, 1, err))
        return FAIL_AGAIN(err, "%s; or name what to test with --formula", err->message);
    for (int i = 0; i < builder->covariate_count; i++)
        if (!subjects_keep_with(builder->roster, builder->covariates[i], builder->step, err))
            return false;
    return true;
}

static bool note_unused_columns(const Builder *builder, Error *err) {
    const Record *record = builder->roster->members[0].record;
    SCOPED_BUFFER(list);
    for (int i = 0; i < record->field_count; i++) {
        const char *column = field_suffix(&record->fields[i], COLUMN_PREFIX);
        if (column && strcasecmp(column, GROUP_COLUMN) != 0)
            buffer_printf(list, "%s%s", list->size ? "," : "", column);
    }
    if (list->size > 0)
        tell_note(&builder->roster->listener,
                  "note: nothing is adjusted for; --covariates can name any of %s", list->data);
    return buffer_ok(list, err);
}

bool study_init(Study *study, Roster *roster, bool paired, const char *covariates, Error *err) {
    *study = (Study){.design = {.last_step = 1, .paired = paired}};
    Builder builder = {&study->design, roster, .step = paired ? 2 : 1};
    if (!split_covariates(&builder, covariates ? covariates : "", err) ||
        !keep_complete_subjects(&builder, err))
        return false;
    int count = study->design.count = roster->count / builder.step;
    if (count < MIN_GROUP_SIZE)
        return FAIL(err, "too few subjects for a test: %d", count);
    if (!(builder.term = POOL_RAW(&roster->pool, double, count)))
        return out_of_memory(err);
    bool designed =
        paired ? design_pairs(&builder, study, err) : design_groups(&builder, study, err);
    if (!designed || (!covariates && !note_unused_columns(&builder, err)))
        return false;
    return design_residual(&study->design) > 0 ||
           FAIL(err,
                "too few subjects: %d leave nothing over from the %d terms of the model; use "
                "fewer covariates",
                count, study->design.rank);
}

double study_least_p(const Study *study) {
    const Factor *groups = &study->groups;
    if (study->design.paired) // all the signs may be turned
        return ldexp(2, -study->design.count);
    if (study->design.nuisance > 1)
        return 0;
    double share = 1;
    for (int level = 0, placed = 0; level < groups->level_count; level++) {
        for (int k = 1; k <= groups->sizes[level]; k++)
            share *= (double)k / ++placed;
        int alike = 0; // groups of one size may change places
        for (int other = 0; other <= level; other++)
            alike += groups->sizes[other] == groups->sizes[level];
        share *= alike;
    }
    return share;
}
