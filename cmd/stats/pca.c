// Principal components: the table of scores, the shapes along each, and the stored model.
#include "stats/pca.h"

#include "cmd/common/wide.h"
#include "cmd/stats/shape_table.h"
#include "cohort/shape_model.h"
#include "cohort/subjects.h"
#include "linalg/array.h"
#include "stats/ranks.h"
#include "stream/fields.h"
#include "stream/signals.h"

enum { DEFAULT_MODES = 3, MODE_DEVIATIONS = 2 };
enum { OUTLYING_RATIO = 4, OUTLYING_AMONG_FEW = 3, FEWEST_OTHERS = 4 };

static const char *modes_path, *model_path;
static bool wide;

static const Option options[] = {
    OPTION_COMPONENTS,
    {"modes", .argument = "FILE", .text = &modes_path, .names_output = true,
     .help = "pca: write the shapes at -2, 0 and +2 deviations along each component"},
    {"save", .argument = "FILE", .text = &model_path, .names_output = true, .since = 1,
     .help = "pca: write the model, for score"},
    {"wide", .flag = &wide, .since = 1, .help = "pca: a row for each shape, with pc1, pc2..."},
    {0},
};

// Of one shape.
typedef struct {
    int count;
    const double *scores, *explained;
    const char *group;
} Scores;

static bool has_groups;
static RecordList models;

static void check_usage(Analysis *analysis) {
    if (model_path && analysis->signal)
        cli_usage_error(analysis->cli, "--save stores a model of shapes alone; leave out --signal");
}

// That of a signal lies on the mean shape.
static bool store_mode(Record *record, const Analysis *analysis, Coef *mode, Error *err) {
    Coef mean;
    if (analysis->signal && !cohort_mean(&mean, &analysis->roster->cohort, &record->pool, err))
        return false;
    record_set_posed(record, analysis->signal ? &mean : mode, analysis->posing);
    if (analysis->signal)
        record_set_signal(record, analysis->signal, mode);
    return true;
}

static bool add_modes(Analysis *analysis, const Pca *pca, Error *err) {
    Pool *pool = &analysis->roster->pool;
    int count = shared_options.components ? shared_options.components : DEFAULT_MODES;
    for (int component = 0; component < count && component < pca->directions.count; component++) {
        for (int step = -MODE_DEVIATIONS; step <= MODE_DEVIATIONS; step += MODE_DEVIATIONS) {
            const char *name = pool_printf(pool, "mode%d%+dsd", component + 1, step);
            Record *record = add_record(&analysis->made, analysis, name, err);
            Coef mode;
            if (!record || !pca_mode(&mode, pca, component, step, pool, err))
                return false;
            record_set_number(record, "mode", component + 1);
            record_set_number(record, "deviations", step);
            record_set_number(record, "explained", pca->explained[component]);
            if (!store_mode(record, analysis, &mode, err))
                return false;
        }
    }
    return true;
}

static bool add_model(Analysis *analysis, const Pca *pca, Error *err) {
    Record *record = add_record(&models, analysis, "model", err);
    if (record && analysis->value)
        record_set(record, "by", analysis->by);
    return record && shape_model_store(record, pca, chosen_components(pca->directions.count),
                                       analysis->roster, analysis->posing, err);
}

// A shape draws the mean of a few towards itself, which hides it from the median. This is how many
// times as far it is from the others' mean as they are, or 0 if that is nothing to warn of.
static double ratio_among_few(double distance, double squares, int count) {
    double weight = count / (count - 1.0), others = squares - weight * distance * distance;
    if (count <= FEWEST_OTHERS || !(others > 0 && others < squares / 2))
        return 0;
    double ratio = weight * distance / sqrt(others / (count - 2));
    return ratio > OUTLYING_AMONG_FEW ? ratio : 0;
}

static bool warn_of_outliers(const Roster *roster, const Cohort *cohort, const Pca *pca,
                             Error *err) {
    SCOPED_POOL(scratch);
    double *distances = cohort_distances(cohort, &pca->mean, scratch);
    if (!distances)
        return out_of_memory(err);
    Typical typical;
    if (!ranks_typical(&typical, distances, roster->count, err))
        return false;
    double squares = array_dot(distances, distances, roster->count);
    for (int i = 0; i < roster->count; i++) {
        double ratio = distances[i] > OUTLYING_RATIO * typical.median
                           ? distances[i] / typical.median
                           : ratio_among_few(distances[i], squares, roster->count);
        if (ratio > 0)
            listener_tell(&roster->listener, false, roster->members[i].record->name,
                          "warning: it is %.3g times as far from the mean as most shapes, and may "
                          "take over a component; see sh-stats outliers",
                          ratio);
    }
    return true;
}

static bool keep_scores(Analysis *analysis, const Pca *pca, Error *err) {
    Roster *roster = analysis->roster;
    Factor groups;
    Scores *scores = POOL_RAW(&roster->pool, Scores, roster->count);
    if (!scores)
        return out_of_memory(err);
    if (!subjects_groups(&groups, roster, err))
        return false;
    has_groups |= subjects_have_groups(&groups);
    for (int i = 0; i < roster->count; i++) {
        scores[i] = (Scores){chosen_components(pca->directions.count),
                             pca->scores + (size_t)i * pca->directions.count, pca->explained,
                             groups.labels[groups.levels[i]]};
        *result_of(analysis, i) = &scores[i];
    }
    return true;
}

static bool has_enough(Analysis *analysis, Error *err) {
    int count = analysis->roster->count;
    return count > 1 || FAIL(err, "too few shapes for principal components: %d", count);
}

static bool find_components(Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    if (!align_part(analysis, err))
        return false;
    Pca pca;
    const Cohort *cohort = part_responses(analysis);
    return pca_compute(&pca, cohort, &roster->pool, err) &&
           warn_of_outliers(roster, cohort, &pca, err) &&
           (!model_path || add_model(analysis, &pca, err)) &&
           (!modes_path || add_modes(analysis, &pca, err)) && keep_scores(analysis, &pca, err);
}

static int count_rows(const void *result) {
    return ((const Scores *)result)->count;
}

static void fill_row(Table *table, const void *result, int component, int numbered) {
    (void)numbered;
    const Scores *shape = result;
    table_integer(table, component + 1);
    table_number(table, shape->scores[component]);
    table_number(table, shape->explained[component]);
    if (has_groups)
        table_text(table, shape->group);
}

static bool write_long(const Analysis *analysis, Error *err) {
    const char *group = has_groups ? GROUP_COLUMN : NULL;
    ShapeTable layout = {(const char *[]){"component", "score", "explained", group, NULL},
                         .replaced = group, .rows = count_rows, .fill = fill_row};
    return shape_table_write(&layout, analysis, err);
}

static void write_wide(const Analysis *analysis) {
    Wide table = {0};
    for (size_t i = 0; i < analysis->whole.records.count; i++) {
        SCOPED_BUFFER(cells);
        const Record *record = &analysis->whole.records.items[i];
        const Scores *shape = analysis->results[i];
        for (int k = 0; shape && k < shape->count; k++) {
            char column[16];
            snprintf(column, sizeof column, "pc%d", k + 1);
            wide_number(cells, column, shape->scores[k]);
        }
        if ((shape || record_error(record)) && !wide_add_row(&table, analysis->cli, record, cells))
            break;
    }
    wide_finish(&table, analysis->cli);
}

static bool write_components(Analysis *analysis, Error *err) {
    if (modes_path && !save_records(&analysis->made, analysis->cli, modes_path, err))
        return false;
    if (model_path && !save_records(&models, analysis->cli, model_path, err))
        return false;
    if (!wide)
        return write_long(analysis, err);
    write_wide(analysis);
    return true;
}

const Verb VERB_PCA = {"pca",
                       options,
                       .writes_table = true,
                       .takes_signal = true,
                       .check_usage = check_usage,
                       .prepare = has_enough,
                       .run = find_components,
                       .write = write_components};
