// Principal components: the table of scores, and the shapes along each.
#include "stats/pca.h"

#include "cmd/stats/verb.h"
#include "cohort/subjects.h"
#include "io/table/writer.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

enum { DEFAULT_MODES = 3, MODE_DEVIATIONS = 2 };

static int components;
static const char *modes_path;

static const Option options[] = {
    {"components", .argument = "K", .integer = &components, .min = 1, .max = 100000,
     .help = "pca: give only the first K [all scores, and 3 modes]"},
    {"modes", .argument = "FILE", .text = &modes_path, .names_output = true,
     .help = "pca: write the shapes at -2, 0 and +2 deviations along each component"},
    {0},
};

static bool save_modes(const Pca *pca, int count, Roster *roster, const Cli *cli, Error *err) {
    SCOPED(record_list_clear) RecordList modes = {0};
    for (int component = 0; component < count && component < pca->directions.count; component++) {
        for (int step = -MODE_DEVIATIONS; step <= MODE_DEVIATIONS; step += MODE_DEVIATIONS) {
            const char *name = pool_printf(&roster->pool, "mode%d%+dsd", component + 1, step);
            Record *record = add_record(&modes, roster, name, err);
            Coef mode;
            if (!record || !pca_mode(&mode, pca, component, step, &roster->pool, err))
                return false;
            record_set_number(record, "mode", component + 1);
            record_set_number(record, "deviations", step);
            record_set_number(record, "explained", pca->explained[component]);
            record_set_coef(record, &mode);
        }
    }
    return save_records(&modes, cli, modes_path, err);
}

// In the input's order.
static bool write_scores(const Pca *pca, int count, Roster *roster, Cli *cli, Error *err) {
    Factor groups;
    int *rows = POOL_RAW(&roster->pool, int, roster->records.count);
    if (!rows)
        return out_of_memory(err);
    if (!subjects_groups(&groups, roster, err))
        return false;
    for (int i = 0; i < roster->count; i++)
        rows[roster->members[i].record - roster->records.items] = i;

    SCOPED_BUFFER(out);
    const char *columns[] = {"name",
                             "component",
                             "score",
                             "explained",
                             subjects_have_groups(&groups) ? GROUP_COLUMN : NULL,
                             NULL};
    Table table = {out, cli->json, .columns = columns};
    table_header(&table);
    for (size_t i = 0; i < roster->records.count; i++) {
        const Record *record = &roster->records.items[i];
        for (int k = 0; k < count && k < pca->directions.count && !record_error(record); k++) {
            table_text(&table, record->name);
            table_integer(&table, k + 1);
            table_number(&table, pca->scores[(size_t)rows[i] * pca->directions.count + k]);
            table_number(&table, pca->explained[k]);
            if (subjects_have_groups(&groups))
                table_text(&table, groups.labels[groups.levels[rows[i]]]);
        }
        if (!cli_write(cli, out))
            break;
        buffer_truncate(out, 0);
    }
    return true;
}

static bool has_enough(Analysis *analysis, Error *err) {
    int count = analysis->roster.count;
    return count > 1 || FAIL(err, "too few shapes for principal components: %d", count);
}

static bool write_components(Analysis *analysis, Error *err) {
    Roster *roster = &analysis->roster;
    Pca pca;
    cohort_drop_offsets(&roster->cohort);
    if (!pca_compute(&pca, &roster->cohort, &roster->pool, err))
        return false;
    int modes = components ? components : DEFAULT_MODES;
    int scores = components ? components : pca.directions.count;
    return (!modes_path || save_modes(&pca, modes, roster, analysis->cli, err)) &&
           write_scores(&pca, scores, roster, analysis->cli, err);
}

const Verb VERB_PCA = {"pca", options, true, .prepare = has_enough, .run = write_components};
