#include "cmd/stats/test_rows.h"

#include "io/table/cell.h"
#include "io/table/writer.h"
#include "stream/geometry.h"
#include "stream/signals.h"

TestRow *add_untested_row(Testing *testing, const Analysis *analysis, const Design *design,
                          const char *test, const char *contrast, Error *err) {
    TestRow *row = buffer_extend(&testing->rows, sizeof *row);
    if (!row)
        return null_for_memory(err);
    *row = (TestRow){test,
                     contrast,
                     analysis->value,
                     {NAN, NAN, NAN, NAN, NAN},
                     design->subjects ? design->subjects->level_count : design->count,
                     design->count,
                     design_tested(design),
                     NAN};
    return row;
}

TestRow *add_test_row(Testing *testing, const Analysis *analysis, const Design *design,
                      const char *test, const char *contrast, Error *err) {
    Outcome outcome;
    if (!contrast_test(&outcome, part_responses(analysis), design, testing->shuffling, err))
        return NULL;
    TestRow *row = add_untested_row(testing, analysis, design, test, contrast, err);
    if (row)
        row->outcome = outcome;
    return row;
}

// A row without a p keeps none, and does not count.
void adjust_last_rows(Testing *testing, int count) {
    TestRow *rows = (TestRow *)(testing->rows.data + testing->rows.size) - count;
    for (int i = 0; i < count; i++) {
        int no_smaller = 0;
        for (int k = 0; k < count; k++)
            no_smaller += rows[k].outcome.p >= rows[i].outcome.p;
        for (int k = 0; k < count; k++)
            if (rows[k].outcome.p >= rows[i].outcome.p)
                rows[k].p_adjusted =
                    fmax(rows[k].p_adjusted, fmin(1, no_smaller * rows[i].outcome.p));
    }
}

static void store_map(Record *record, const ContrastMap *map, const char *measure) {
    const Findings *findings = &map->findings;
    const struct {
        const char *name;
        double *values;
    } arrays[] = {{measure, map->estimate},
                  {"statistic", map->statistic},
                  {"p", findings->p},
                  {"p_uncorrected", findings->p_uncorrected},
                  {"q", findings->q},
                  {"p_tfce", findings->p_tfce},
                  {"effect_size", map->effect_size},
                  {"standard_error", findings->error}};
    record_unset(record, "map");
    record_set(record, "measure", measure);
    record_set_mesh(record, &map->mesh);
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        if (arrays[i].values)
            record_put_array(record, (Array){arrays[i].name, DOMAIN_VERTEX, TYPE_F64,
                                             map->mesh.vertex_count, 1, arrays[i].values});
}

bool add_map(Testing *testing, Analysis *analysis, const Design *design, const char *term,
             const char *contrast, Error *err) {
    SCOPED_POOL(arrays);
    ContrastMap map = {chosen_measure(), .level = chosen_level(),
                       .signals = part_signals(analysis)};
    if (!contrast_map(&map, &analysis->roster->cohort, design, testing->shuffling, arrays, err))
        return false;
    TestRow *row = add_untested_row(testing, analysis, design, "map", contrast, err);
    Record *record = row ? add_record(&analysis->made, analysis, "difference", err) : NULL;
    if (!record)
        return false;
    row->outcome = map.peak;
    pool_absorb(&record->pool, arrays);
    if (term)
        record_set(record, "term", term);
    record_set(record, "contrast", contrast);
    record_set_space(record, analysis->posing.space);
    // Where the cohort keeps its places, band 0 has put the mean there.
    for (int i = 0; !analysis->roster->cohort.placed && i < map.mesh.vertex_count; i++)
        map.mesh.points[i] = vec3_add(map.mesh.points[i], analysis->posing.center);
    const char *measure = analysis->signal
                              ? pool_printf(&record->pool, SIGNAL_PREFIX "%s", analysis->signal)
                              : vertex_measure_name(map.measure);
    if (!measure)
        return out_of_memory(err);
    store_map(record, &map, measure);
    return true;
}

static void write_row(Table *table, const TestRow *row, int draws, bool of_formula) {
    table_text(table, row->test);
    table_number(table, row->outcome.f);
    table_number(table, row->outcome.p);
    table_integer(table, draws);
    table_integer(table, row->subjects);
    table_number(table, row->outcome.explained);
    table_text(table, row->contrast);
    if (of_formula) {
        table_integer(table, row->shapes);
        table_integer(table, row->df);
        table_number(table, row->outcome.estimate);
        table_number(table, row->outcome.error);
        table_number(table, row->p_adjusted);
    }
    if (row->value)
        table_user_text(table, row->value);
}

bool write_test_rows(const Testing *testing, const Analysis *analysis, bool of_formula,
                     Error *err) {
    enum { COMMON_COLUMNS = 7, FORMULA_COLUMNS = 12 };
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(out);
    const char *columns[FORMULA_COLUMNS + 2] = {
        "test",     "statistic", "p",  "permutations", "subjects",       "explained",
        "contrast", "shapes",    "df", "estimate",     "standard_error", "p_adjusted"};
    const char **end = columns + (of_formula ? FORMULA_COLUMNS : COMMON_COLUMNS);
    end[0] = end[1] = NULL;
    if (analysis->by) {
        bool taken = cell_is_among(analysis->by, columns);
        if (!(*end = pool_printf(scratch, "%s%s", taken ? "user_" : "", analysis->by)))
            return out_of_memory(err);
    }
    Table table = {out, analysis->cli->json, .columns = columns};
    table_header(&table);
    const TestRow *rows = (const TestRow *)testing->rows.data;
    for (size_t i = 0; i < testing->rows.size / sizeof *rows; i++)
        write_row(&table, &rows[i], testing->shuffling.draws, of_formula);
    cli_write(analysis->cli, out);
    return true;
}
