#include "base/utf8.h"
#include "cmd/cat/destination.h"
#include "cmd/common/loop.h"
#include "io/mesh/sphere_file.h"
#include "stage/stages.h"
#include "stream/fields.h"

#include <fnmatch.h>
#include <string.h>

extern const Format FORMAT_LIST; // of cat/list.c

typedef struct {
    const char *select, *sphere;
    bool list, formats, drop_failed, mirror;
    Destination destination;
    size_t selected;
} Settings;

static bool is_selected(const Record *record, const void *context) {
    const char *glob = ((const Settings *)context)->select;
    if (!glob)
        return true;
    SCOPED_POOL(scratch);
    const char *pattern = utf8_composed(glob, scratch),
               *name = utf8_composed(record->name, scratch);
    pattern = pattern ? pattern : glob;
    name = name ? name : record->name;
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

static bool attach_sphere(Record *record, const char *pattern, Error *err) {
    SCOPED_BUFFER(path);
    pattern_expand(path, pattern, record->name);
    return buffer_ok(path, err) && record_attach_sphere(record, path->data, err);
}

static bool write_shape(Buffer *out, Record *record, const Destination *destination, Error *err) {
    const Cli *cli = destination->cli;
    if (cli->stage && destination->format == &FORMAT_STREAM)
        record_add(record, "stage", cli->stage);
    return format_write(destination->format, &(Output){out, cli->encoding, cli->json}, record, err);
}

static bool convert(Record *record, Buffer *out, const void *context, Error *err) {
    const Settings *settings = context;
    return (!settings->sphere || attach_sphere(record, settings->sphere, err)) &&
           (!settings->mirror || record_mirror(record, err)) &&
           write_shape(out, record, &settings->destination, err);
}

static bool deliver(Cli *cli, Record *record, const Buffer *out, void *context) {
    (void)cli;
    Settings *settings = context;
    settings->selected++;
    Destination *destination = &settings->destination;
    destination->good_count += !record_error(record);
    destination->any_failed |= record_error(record) != NULL;
    destination->failed_here |= record_error(record) && !record_failed_earlier(record);
    if (!record_error(record))
        return destination_add(destination, record, out);
    if (settings->drop_failed)
        return true;
    SCOPED_BUFFER(failure);
    Error err;
    failure->failed |= !write_shape(failure, record, destination, &err);
    return destination_add(destination, record, failure);
}

// In a pipe, an error record makes the last command fail too.
static void report_no_match(Cli *cli, Settings *settings) {
    static const char message[] = "no shape matches it from start to end: --list shows the names";
    cli_report(cli, STATUS_SHAPE_FAILED, "\"%s\": %s", settings->select, message);
    settings->destination.any_failed = true;
    if (settings->destination.format != &FORMAT_STREAM || settings->destination.pattern)
        return;
    SCOPED(record_clear) Record record = {0};
    record_set_name(&record, "--select");
    record_fail(&record, "sh-cat", message);
    if (!record.no_memory)
        deliver(cli, &record, NULL, settings);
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
    format_write_table(&(Output){out, .json = cli->json});
    cli_write(cli, out);
    return cli_finish(cli);
}

int main(int argc, char **argv) {
    Cli cli;
    Settings settings = {.destination.cli = &cli};
    DecodeOptions decoding = {0};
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
        {"select", .argument = "GLOB", .text = &settings.select,
         .help = "keep only the shapes whose names match"},
        {"drop-failed", .flag = &settings.drop_failed,
         .help = "leave out the shapes that failed, and exit 0"},
        {"mirror", .flag = &settings.mirror, .help = "take each shape's mirror image"},
        {"sphere", .argument = "FILE", .text = &settings.sphere,
         .help = "attach another program's map: a sphere with the same faces"},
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
    };
    cli_start(&cli, &command, argc, argv);
    if (settings.formats)
        return list_formats(&cli);
    if (settings.destination.pattern && strcmp(settings.destination.pattern, "-") == 0)
        cli_usage_error(&cli, "for standard output, leave out -o");
    settings.destination.format = choose_format(&cli, &settings, to);
    decoding.as_stored = settings.sphere != NULL;
    // A copy that changes no shape is no stage, so it converts without loss both ways.
    if (!settings.mirror && !settings.sphere)
        cli.stage = NULL;

    bool finished = cli_each(&cli, &(Loop){convert, deliver, &settings, .select = is_selected});
    if (settings.drop_failed && cli.status == STATUS_SHAPE_FAILED)
        cli.status = STATUS_OK;
    if (finished && settings.select && settings.selected == 0)
        report_no_match(&cli, &settings);
    destination_finish(&settings.destination);
    return cli_finish(&cli);
}
