#include "cmd/common/cli.h"

#include "base/limits.h"
#include "base/threads.h"
#include "cmd/common/workers.h"
#include "io/text.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    bool text, binary, help, version;
} Switches;

static void gather_options(Option *all, Cli *cli, Switches *switches) {
    unsigned traits = cli->command->traits;
    all = options_copy(all, cli->command->options);
    if (traits & WRITES_STREAM) {
        *all++ = (Option){"text", .flag = &switches->text, .help = "write every array as text"};
        *all++ =
            (Option){"binary", .flag = &switches->binary, .help = "write every array as binary"};
    }
    if (traits & WRITES_TABLE)
        *all++ = (Option){"json", .flag = &cli->json, .help = "write tables as JSON Lines"};
    if (traits & PARALLEL)
        *all++ = (Option){"jobs",
                          'j',
                          "N",
                          "worker threads [one for each core, at most 8]",
                          .integer = &cli->threads,
                          .min = 1,
                          .max = MAX_THREADS};
    *all++ = (Option){"from", .argument = "TABLE", .text = &cli->from,
                      .help = "read the files in the table's path column"};
    *all++ = (Option){"encoding", .argument = "NAME", .text = &cli->text_encoding, .since = 1,
                      .help = "of the tables that are read [UTF-8, or else Windows-1252]"};
    *all++ = (Option){"name", .argument = "NAME", .text = &cli->name,
                      .help = "name the shape of the one input"};
    *all++ = (Option){"quiet", .flag = &cli->quiet, .since = 1, .help = "print errors only"};
    *all++ = (Option){"help", .flag = &switches->help, .help = "show this and exit"};
    *all++ = (Option){"version", .flag = &switches->version, .help = "show the version and exit"};
    *all = (Option){0};
}

static _Noreturn void show_and_exit(Cli *cli, const Option *options, bool help) {
    const Command *command = cli->command;
    Buffer *out = &(Buffer){0};
    if (help) {
        buffer_printf(out, "Usage: %s [OPTION...] %s\n%s\n\n", command->name,
                      command->operands ? command->operands : "[FILE...]", command->summary);
        options_help(options, out);
        buffer_printf(out, "\nExample: %s\nMore: man %s, and man 7 shinv\n", command->example,
                      command->name);
    } else {
        buffer_printf(out, "%s (shinv) " SHINV_VERSION "\n", command->name);
    }
    cli_write(cli, out);
    buffer_clear(out);
    exit(cli_finish(cli));
}

static void check_common_options(Cli *cli, const Switches *switches) {
    if (switches->text && switches->binary)
        cli_usage_error(cli, "--text and --binary exclude each other");
    if (cli->name && (!*cli->name || strlen(cli->name) > MAX_NAME_BYTES))
        cli_usage_error(cli, "--name must have 1 to %d bytes", MAX_NAME_BYTES);
    if (cli->text_encoding && !text_encoding_is_known(cli->text_encoding))
        cli_usage_error(cli, "--encoding \"%s\" is not known: see iconv -l", cli->text_encoding);
    int input_count = cli->path_count - (cli->command->traits & TAKES_VERB ? 1 : 0);
    if (cli->name && (cli->from || input_count > 1))
        cli_usage_error(cli, "--name is for one input; for more, give --from a name column");
    const char *const *output = cli->command->output;
    bool terminal = !(output && *output) && isatty(STDOUT_FILENO);
    if (terminal && switches->binary)
        cli_usage_error(cli, "will not write binary data to a terminal: redirect the output");
    cli->encoding = switches->text || terminal ? ENCODING_TEXT
                    : switches->binary         ? ENCODING_BINARY
                                               : ENCODING_DEFAULT;
}

static void describe_stage(Cli *cli) {
    SCOPED_BUFFER(stage);
    buffer_text(stage, cli->command->name);
    if (cli->command->traits & TAKES_VERB && cli->path_count > 0)
        buffer_printf(stage, " %s", cli->paths[0]);
    if (cli->command->options)
        options_describe(cli->command->options, buffer_text, stage);
    cli->stage = buffer_release(stage, &cli->pool);
    if (!cli->stage) {
        cli_out_of_memory(cli);
        exit(cli_finish(cli));
    }
}

// Meshes are megabytes long: wide pipes spare the stages many turns, and memory that the allocator
// keeps spares the kernel from clearing the same pages for every shape.
static void tune_process(void) {
    fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1 << 20);
#ifdef M_MMAP_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
    signal(SIGXFSZ, SIG_IGN); // a file-size limit is then a failed write, which is reported
}

static void fit_workers(Cli *cli) {
    Workers workers = workers_fit(cli->command->traits & PARALLEL ? cli->threads : 1);
    cli->threads = workers.count;
    if (workers.limit)
        cli_report(cli, STATUS_OK, "note: using %d thread%s, as many as %s allows", workers.count,
                   plural(workers.count), workers.limit);
}

void cli_start(Cli *cli, const Command *command, int argc, char **argv) {
    *cli = (Cli){.command = command, .progress_time = cli_clock() + 1};
    Option options[MAX_OPTIONS];
    Switches switches = {0};
    gather_options(options, cli, &switches);
    Error err;
    int first;
    if (!options_parse(options, argc, argv, &first, &err))
        cli_usage_error(cli, "%s", err.message);
    if (switches.help || switches.version)
        show_and_exit(cli, options, switches.help);
    cli->paths = argv + first;
    cli->path_count = argc - first;
    check_common_options(cli, &switches);
    describe_stage(cli);
    tune_process();
    fit_workers(cli);
}

const char *cli_signal_names(Cli *cli, const Texts *texts) {
    const char *list = NULL;
    for (int i = 0; i < texts->count; i++) {
        const char *text = texts->items[i];
        int length = (int)strcspn(text, "=");
        if ((int)strspn(text, ", ") >= length)
            cli_usage_error(cli, "--signal needs the name of a signal");
        list = pool_printf(&cli->pool, "%s%s%.*s", list ? list : "", list ? "," : "", length, text);
        if (!list) {
            cli_out_of_memory(cli);
            exit(cli_finish(cli));
        }
    }
    return list;
}
