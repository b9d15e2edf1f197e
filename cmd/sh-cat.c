#include "cmd/cat/tables.h"
#include "cmd/common/destination.h"
#include "cmd/common/loop.h"
#include "cmd/common/selection.h"
#include "io/export.h"
#include "io/mesh/sphere_file.h"
#include "stage/stages.h"
#include "stream/fields.h"

#include <string.h>

typedef struct {
    const char *sphere;
    bool list, formats, mirror;
    Selection selection;
    Destination destination;
} Settings;

static bool is_selected(Record *record, void *context) {
    return selection_keeps(&((Settings *)context)->selection, record);
}

static bool attach_sphere(Record *record, const char *pattern, Error *err) {
    SCOPED_BUFFER(path);
    pattern_expand(path, pattern, record->name);
    return buffer_ok(path, err) && record_attach_sphere(record, path->data, err);
}

static bool convert(Record *record, Buffer *out, const void *context, Error *err) {
    const Settings *settings = context;
    return (!settings->sphere || attach_sphere(record, settings->sphere, err)) &&
           (!settings->mirror || record_mirror(record, err)) &&
           destination_format(&settings->destination, record, out, err);
}

static bool deliver(Cli *cli, Record *record, const Buffer *out, void *context) {
    (void)cli;
    return destination_add(&((Settings *)context)->destination, record, out);
}

// In a pipe, an error record makes the last command fail too.
static void report_no_match(Cli *cli, const char *glob, Destination *destination) {
    static const char message[] = "no shape matches it from start to end: --list shows the names";
    cli_report(cli, STATUS_SHAPE_FAILED, "\"%s\": %s", glob, message);
    destination->any_failed = true;
    if (destination->format != &FORMAT_STREAM || destination->pattern)
        return;
    SCOPED(record_clear) Record record = {0};
    record_set_name(&record, "--select");
    record_fail(&record, "sh-cat", message);
    if (!record.no_memory)
        destination_add(destination, &record, NULL);
}

static const Format *choose_format(Cli *cli, const Settings *settings, int to) {
    const char *pattern = settings->destination.pattern;
    if (settings->list && to >= 0)
        cli_usage_error(cli, "--list and --to exclude each other");
    const Format *format = settings->list ? &FORMAT_LIST
                           : to >= 0      ? format_written(to)
                           : pattern      ? format_for_output(pattern)
                                          : &FORMAT_STREAM;
    if (!format)
        cli_usage_error(cli, "the suffix of %s does not tell what to write: add --to", pattern);
    if (cli->json && !format->is_table)
        cli_usage_error(cli, "--json is for the tables of --list and --to coef");
    return format;
}

static int list_formats(Cli *cli) {
    SCOPED_BUFFER(out);
    write_formats_table(&(Output){out, .json = cli->json});
    cli_write(cli, out);
    return cli_finish(cli);
}

int main(int argc, char **argv) {
    Cli cli;
    Settings settings = {.destination.cli = &cli};
    Selection *selection = &settings.selection;
    DecodeOptions decoding = {0};
    Texts signals = {0};
    int to = -1;
    char formats[MAX_FORMAT_NAMES];
    format_list_written(formats);
    const Option options[] = {
        {"to", .argument = formats, .choice = &to,
         .help = "write this format [by the suffix of -o, or a stream]"},
        {"output", 'o', "PATTERN", "write to this file, or one for each shape with %s for its name",
         .text = &settings.destination.pattern},
        {"list", .flag = &settings.list, .help = "list the shapes and what each holds"},
        {"formats", .flag = &settings.formats, .since = 1,
         .help = "list the formats that are read, and their suffixes"},
        {"select", .argument = "GLOB", .texts = &selection->select,
         .help = "keep only the shapes whose names match"},
        {"exclude", .argument = "GLOB", .texts = &selection->exclude, .since = 1,
         .help = "leave out the shapes whose names match"},
        OPTION_WHERE(selection),
        {"drop-failed", .flag = &settings.destination.drop_failed,
         .help = "leave out the shapes that failed, and exit 0"},
        {"mirror", .flag = &settings.mirror, .help = "take each shape's mirror image"},
        {"sphere", .argument = "FILE", .text = &settings.sphere,
         .help = "attach another program's map: a sphere with the same faces"},
        {"signal", .argument = "NAME=FILE", .texts = &signals, .since = 1,
         .help = "attach a value for each vertex: curv, GIFTI, MGH or a column of text"},
        {0},
    };
    const Command command = {
        .name = "sh-cat",
        .summary = "Join, convert, list, select or mirror shapes.",
        .example = "sh-confmap *.obj | sh-cat --to vtk -o 'maps/%s.vtk'",
        .options = options,
        .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL,
        .output = &settings.destination.pattern,
        .decoder_context = &decoding,
        .signals = &signals,
    };
    cli_start(&cli, &command, argc, argv);
    if (settings.formats)
        return list_formats(&cli);
    if (settings.destination.pattern && strcmp(settings.destination.pattern, "-") == 0)
        cli_usage_error(&cli, "for standard output, leave out -o");
    settings.destination.format = choose_format(&cli, &settings, to);
    selection_start(selection, &cli);
    decoding.as_stored = settings.sphere != NULL;
    // A copy that changes no shape is no stage, so it converts without loss both ways.
    if (!settings.mirror && !settings.sphere && signals.count == 0)
        cli.stage = NULL;

    bool finished = cli_each(&cli, &(Loop){convert, deliver, &settings, .select = is_selected});
    if (settings.destination.drop_failed && cli.status == STATUS_SHAPE_FAILED)
        cli.status = STATUS_OK;
    for (int i = 0; finished && i < selection->select.count; i++)
        if (!selection->selected[i])
            report_no_match(&cli, selection->select.items[i], &settings.destination);
    selection_finish(selection, &cli);
    destination_finish(&settings.destination);
    return cli_finish(&cli);
}
