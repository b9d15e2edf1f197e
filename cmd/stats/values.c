// The matrix of shapes by vertices, for other programs.
#include "base/file.h"
#include "cmd/stats/shape_table.h"
#include "io/compress.h"
#include "io/mesh/vertex_matrix.h"
#include "mesh/icosphere.h"

#include <string.h>
#include <strings.h>

static const char *output;

static const Option options[] = {
    OPTION_MEASURE,
    OPTION_LEVEL,
    {"output", 'o', "FILE", .text = &output, .names_output = true, .since = 1,
     .help = "values: write them as .mgh, .mgz or .func.gii, and print only whose they are"},
    {0},
};

static bool has_suffix(const char *suffix) {
    const char *dot = strrchr(output, '.');
    return dot && strcasecmp(dot, suffix) == 0;
}

static void check_usage(Analysis *analysis) {
    if (output && !has_suffix(".mgh") && !has_suffix(".mgz") && !has_suffix(".gii"))
        cli_usage_error(
            analysis->cli,
            "-o takes a .mgh, .mgz or .func.gii file; for a table, redirect the output");
    if (output && analysis->by && !strstr(output, "%s"))
        cli_usage_error(analysis->cli, "with --by, -o needs %%s in its name, for each value");
}

static bool check_value(Analysis *analysis, Error *err) {
    const char *value = analysis->value;
    if (output && value && (strchr(value, '/') || value[strspn(value, ".")] == 0))
        return FAIL(err, "\"%s\" cannot be part of a file's name", value);
    return true;
}

static const char *output_path(const Analysis *analysis, Pool *pool) {
    const char *mark = strstr(output, "%s");
    if (!analysis->value || !mark)
        return output;
    return pool_printf(pool, "%.*s%s%s", (int)(mark - output), output, analysis->value, mark + 2);
}

static bool save_matrix(const Analysis *analysis, const VertexMatrix *matrix, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(plain);
    SCOPED_BUFFER(packed);
    const Buffer *out = plain;
    if (has_suffix(".gii"))
        vertex_matrix_write_gifti(plain, matrix);
    else
        vertex_matrix_write_mgh(plain, matrix);
    if (has_suffix(".mgz") && !plain->failed) {
        compress_pack(packed, plain->data, plain->size, WRAPPER_GZIP);
        out = packed;
    }
    const char *path = output_path(analysis, scratch);
    if (!path || out->failed)
        return out_of_memory(err);
    return file_replace(path, out->data, out->size, err);
}

// In the input's order, as the table has them. `values` are the results of the part's members.
static bool save_part(const Analysis *analysis, int vertices, Error *err) {
    SCOPED_POOL(scratch);
    const Roster *roster = analysis->roster;
    const RecordList *records = &analysis->whole.records;
    double *values = pool_raw(scratch, roster->count, vertices * sizeof(double));
    const char **names = POOL_RAW(scratch, const char *, roster->count);
    bool *in_part = POOL_NEW(scratch, bool, records->count);
    if (!values || !names || !in_part)
        return out_of_memory(err);
    for (int i = 0; i < roster->count; i++)
        in_part[roster->members[i].record - records->items] = true;
    for (size_t i = 0, row = 0; i < records->count; i++) {
        if (!in_part[i])
            continue;
        memcpy(values + row * vertices, analysis->results[i], vertices * sizeof(double));
        names[row++] = records->items[i].name;
    }
    return save_matrix(analysis, &(VertexMatrix){roster->count, vertices, values, names}, err);
}

static bool measure_part(Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    if (!align_part(analysis, err))
        return false;
    int vertices = icosphere_vertex_count(chosen_level());
    double *values = pool_raw(&roster->pool, roster->count, vertices * sizeof(double));
    if (!values)
        return out_of_memory(err);
    Mesh mean;
    if (!measure_vertices(values, &mean, &roster->cohort, part_signals(analysis), chosen_measure(),
                          chosen_level(), &roster->pool, err))
        return false;
    for (int i = 0; i < roster->count; i++)
        *result_of(analysis, i) = values + (size_t)i * vertices;
    return !output || save_part(analysis, vertices, err);
}

static void fill_row(Table *table, const void *result, int row, int vertices) {
    (void)row;
    for (int vertex = 0; vertex < vertices; vertex++)
        table_number(table, ((const double *)result)[vertex]);
}

static bool write_values(Analysis *analysis, Error *err) {
    ShapeTable layout = {(const char *[]){NULL}, "v",
                         .numbered = output ? 0 : icosphere_vertex_count(chosen_level()),
                         .fill = fill_row};
    return shape_table_write(&layout, analysis, err);
}

const Verb VERB_VALUES = {"values",
                          options,
                          .writes_table = true,
                          .takes_signal = true,
                          .check_usage = check_usage,
                          .prepare = check_value,
                          .run = measure_part,
                          .write = write_values};
