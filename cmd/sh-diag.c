#include "cmd/common/loop.h"
#include "cmd/common/wide.h"
#include "diag/diagnose.h"
#include "diag/rules.h"
#include "io/table/writer.h"
#include "stream/fields.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const COLUMNS[] = {"name",   "diagnostic", "value", "limit",
                                      "status", "advice",     NULL};

// Work leaves these on the record for Emit: the names of the findings that are not ok, each between
// spaces, and the text of those that fail.
#define WARNED_KEY "sh-diag.warned"
#define FAILURES_KEY "sh-diag.failures"

typedef struct {
    bool wide, quick, json;
    Wide rows;
    size_t warned, warned_by_rule[MAX_RULES]; // shapes
} Run;

static void write_row(Buffer *out, const Run *run, const char *name, const Finding *finding) {
    Table table = {.out = out, .json = run->json, .columns = COLUMNS};
    table_text(&table, name);
    table_text(&table, finding->name);
    table_number(&table, finding->value);
    table_number(&table, finding->limit);
    table_text(&table, verdict_name(finding->verdict));
    table_text(&table, finding->advice);
}

static bool diagnose_shape(Record *record, Buffer *out, const void *context, Error *err) {
    const Run *run = context;
    SCOPED(report_clear) Report report = {0};
    SCOPED_BUFFER(advice);
    SCOPED_BUFFER(failures);
    SCOPED_BUFFER(names);
    const Finding *findings;
    int count;
    if (!diagnose_record(&report, record, run->quick, err) ||
        !report_finish(&report, &findings, &count, err))
        return false;
    bool failed = findings_advise(failures, findings, count, VERDICT_FAIL);
    findings_advise(advice, findings, count, VERDICT_FAIL);
    bool warned = findings_advise(advice, findings, count, VERDICT_WARN);
    findings_advise(advice, findings, count, VERDICT_OK);
    for (int i = 0; i < count; i++)
        if (run->wide && findings[i].is_added)
            wide_number_at_end(out, findings[i].name, findings[i].value);
        else if (run->wide)
            wide_number(out, findings[i].name, findings[i].value);
        else
            write_row(out, run, record->name, &findings[i]);
    if (run->wide) {
        wide_text(out, "status", failed ? "fail" : warned ? "warn" : "ok");
        wide_text(out, "advice", advice->data);
    }
    for (int i = 0; i < count; i++)
        if (findings[i].verdict != VERDICT_OK)
            buffer_printf(names, " %s ", findings[i].name);
    record_set(record, WARNED_KEY, names->size > 0 ? names->data : "");
    record_set(record, FAILURES_KEY, failed ? failures->data : "");
    return buffer_ok(advice, err) && buffer_ok(failures, err) && buffer_ok(names, err);
}

static void count_warnings(Run *run, const char *names) {
    run->warned += *names != '\0';
    for (int i = 0; DIAGNOSTIC_RULES[i].name; i++) {
        char word[64];
        snprintf(word, sizeof word, " %s ", DIAGNOSTIC_RULES[i].name);
        run->warned_by_rule[i] += strstr(names, word) != NULL;
    }
}

// A warning that nearly every shape has would otherwise bury the rare ones.
static void report_warnings(const Run *run, Cli *cli) {
    SCOPED_BUFFER(counts);
    for (int i = 0; DIAGNOSTIC_RULES[i].name; i++)
        if (run->warned_by_rule[i] > 0)
            buffer_printf(counts, "%s%s %zu", counts->size > 0 ? ", " : "",
                          DIAGNOSTIC_RULES[i].name, run->warned_by_rule[i]);
    cli_report(cli, STATUS_OK, "%zu shape%s did not pass every check (%s); see the advice column",
               run->warned, plural(run->warned), counts->size > 0 ? counts->data : "");
}

static bool emit_shape(Cli *cli, Record *record, const Buffer *out, void *context) {
    SCOPED_BUFFER(row);
    Run *run = context;
    const char *error = record_error(record);
    if (error) {
        write_row(row, run, record->name,
                  &(Finding){"error", NAN, NAN, VERDICT_FAIL, .advice = error});
    } else {
        count_warnings(run, record_get(record, WARNED_KEY));
        if (*record_get(record, FAILURES_KEY))
            cli_report_shape(cli, STATUS_SHAPE_FAILED, record->name, "%s",
                             record_get(record, FAILURES_KEY));
    }
    return run->wide ? wide_add_row(&run->rows, cli, record, out)
                     : cli_write(cli, error ? row : out);
}

int main(int argc, char **argv) {
    Run run = {0};
    const Option options[] = {
        {"wide", .flag = &run.wide,
         .help = "one row for each shape, one column for each diagnostic"},
        {"quick", .flag = &run.quick, .help = "leave out those that run the pipeline again"},
        {0},
    };
    const Command command = {
        .name = "sh-diag",
        .summary = "Tabulate how far each shape's mesh, map and coefficients can be trusted.",
        .example = "sh-confmap m.off | sh-center | sh-coef --keep | sh-diag",
        .options = options,
        .traits = WRITES_TABLE | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    run.json = cli.json;
    if (run.wide || cli_write_header(&cli, COLUMNS))
        cli_each(&cli, &(Loop){.work = diagnose_shape, .emit = emit_shape, .context = &run});
    if (run.wide)
        wide_finish(&run.rows, &cli);
    if (run.warned > 0)
        report_warnings(&run, &cli);
    return cli_finish(&cli);
}
