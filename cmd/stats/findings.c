#include "cmd/stats/findings.h"

#include "base/file.h"
#include "cmd/common/table.h"
#include "cohort/subjects.h"
#include "stats/contrast.h"
#include "stats/pca.h"
#include "stream/aligned.h"
#include "stream/fields.h"
#include "stream/geometry.h"

enum { DEFAULT_MODES = 3, MODE_DEVIATIONS = 2 };

// Adds a record for a shape that was made from the roster's. name is NULL if memory ran out.
static Record *add_record(RecordList *list, const Roster *roster, const char *name, Error *err) {
    Record *record = name ? record_list_add(list) : NULL;
    if (!record) {
        out_of_memory(err);
        return NULL;
    }
    record_set_name(record, name);
    for (int i = 0; i < roster->count; i++)
        record_inherit_kind(record, roster->members[i].record);
    return record;
}

static bool records_whole(const RecordList *list, Error *err) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].no_memory)
            return out_of_memory(err);
    return true;
}

static bool save_records(RecordList *list, const Cli *cli, const char *path, Error *err) {
    for (size_t i = 0; i < list->count; i++)
        record_add(&list->items[i], "stage", cli->stage);
    if (!records_whole(list, err))
        return false;
    SCOPED_BUFFER(out);
    buffer_text(out, SHS_HEADER);
    for (size_t i = 0; i < list->count; i++)
        shs_write(out, &list->items[i], cli->encoding);
    buffer_text(out, SHS_TRAILER);
    return buffer_ok(out, err) && file_replace(path, out->data, out->size, err);
}

// Means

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

static bool has_groups(const Factor *groups) {
    return *groups->labels[groups->level_count - 1] != 0;
}

static bool add_group_means(RecordList *list, Roster *roster, Error *err) {
    Factor groups;
    if (!subjects_groups(&groups, roster, err))
        return false;
    if (!has_groups(&groups))
        return FAIL(err, "--each needs groups, and the shapes have none; give --groups TABLE");
    for (int level = 0; level < groups.level_count; level++)
        if (*groups.labels[level] && !add_group_mean(list, roster, &groups, level, err))
            return false;
    return true;
}

bool findings_mean(Roster *roster, Cli *cli, bool each_group, Error *err) {
    SCOPED(record_list_clear) RecordList means = {0};
    if (!add_mean(&means, roster, &roster->cohort, "mean", err) ||
        (each_group && !add_group_means(&means, roster, err)))
        return false;
    if (!records_whole(&means, err))
        return false;
    for (size_t i = 0; i < means.count; i++)
        cli_write_record(cli, &means.items[i]);
    for (size_t i = 0; i < roster->records.count; i++)
        if (record_error(&roster->records.items[i]))
            cli_write_record(cli, &roster->records.items[i]);
    cli_end_stream(cli);
    return true;
}

// Principal components

static bool save_modes(const Pca *pca, int count, Roster *roster, const Cli *cli, const char *path,
                       Error *err) {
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
    return save_records(&modes, cli, path, err);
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
    const char *columns[] = {
        "name", "component", "score", "explained", has_groups(&groups) ? GROUP_COLUMN : NULL, NULL};
    Table table = {out, cli->json, .columns = columns};
    table_header(&table);
    for (size_t i = 0; i < roster->records.count; i++) {
        const Record *record = &roster->records.items[i];
        for (int k = 0; k < count && k < pca->directions.count && !record_error(record); k++) {
            table_text(&table, record->name);
            table_integer(&table, k + 1);
            table_number(&table, pca->scores[(size_t)rows[i] * pca->directions.count + k]);
            table_number(&table, pca->explained[k]);
            if (has_groups(&groups))
                table_text(&table, groups.labels[groups.levels[rows[i]]]);
        }
        if (!cli_write(cli, out))
            break;
        buffer_truncate(out, 0);
    }
    return true;
}

bool findings_pca(Roster *roster, Cli *cli, int components, const char *modes_path, Error *err) {
    Pca pca;
    cohort_drop_offsets(&roster->cohort);
    return pca_compute(&pca, &roster->cohort, &roster->pool, err) &&
           (!modes_path || save_modes(&pca, components ? components : DEFAULT_MODES, roster, cli,
                                      modes_path, err)) &&
           write_scores(&pca, components ? components : pca.directions.count, roster, cli, err);
}

// Tests

static bool save_map(Outcome *peak, Roster *roster, const Cli *cli, const Study *study,
                     const TestSettings *settings, Error *err) {
    SCOPED(record_list_clear) RecordList list = {0};
    Record *record = add_record(&list, roster, "difference", err);
    ContrastMap map;
    if (!record || !contrast_map(&map, &roster->cohort, &study->design, settings->map_level,
                                 settings->shuffling, &record->pool, err))
        return false;
    *peak = map.peak;
    record_unset(record, "map");
    record_set(record, "contrast", study->contrast);
    record_set_mesh(record, &map.mesh);
    const char *names[] = {"displacement", "statistic", "p"};
    double *values[] = {map.displacement, map.statistic, map.p};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        record_put_array(record, (Array){names[i], DOMAIN_VERTEX, TYPE_F64, map.mesh.vertex_count,
                                         1, values[i]});
    return save_records(&list, cli, settings->map_path, err);
}

static void add_outcome(Table *table, const char *test, Outcome outcome, const Study *study,
                        const TestSettings *settings) {
    table_text(table, test);
    table_number(table, outcome.f);
    table_number(table, outcome.p);
    table_integer(table, settings->shuffling.permutations);
    table_integer(table, study->design.count);
    table_number(table, outcome.explained);
    table_text(table, study->contrast);
}

static bool check_mirroring(const Roster *roster, Cli *cli, Error *err) {
    bool suggested;
    if (!contrast_suggests_mirror(&suggested, &roster->cohort, err))
        return false;
    if (suggested)
        cli_report(cli, STATUS_OK,
                   "warning: the shapes of a pair are far more alike %s --mirror, so this tests "
                   "little but their handedness",
                   roster->members[1].mirrored ? "without" : "with");
    return true;
}

bool findings_test(Roster *roster, Cli *cli, const Study *study, const TestSettings *settings,
                   Error *err) {
    Outcome whole, peak = {0};
    cohort_drop_offsets(&roster->cohort);
    if ((study->design.paired && !check_mirroring(roster, cli, err)) ||
        !contrast_test(&whole, &roster->cohort, &study->design, settings->shuffling, err) ||
        (settings->map_path && !save_map(&peak, roster, cli, study, settings, err)))
        return false;
    SCOPED_BUFFER(out);
    const char *columns[] = {"test",     "statistic", "p",        "permutations",
                             "subjects", "explained", "contrast", NULL};
    Table table = {out, cli->json, .columns = columns};
    table_header(&table);
    add_outcome(&table, study->design.paired ? "paired" : "groups", whole, study, settings);
    if (settings->map_path)
        add_outcome(&table, "map", peak, study, settings);
    cli_write(cli, out);
    return true;
}
