// The messages, progress and output of cli.h.
#include "cmd/common/cli.h"

#include "base/file.h"
#include "base/limits.h"
#include "io/table/writer.h"
#include "stage/stages.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { OUTPUT_CHUNK = 1 << 16 };

double cli_clock(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void hide_progress(Cli *cli) {
    if (cli->progress_shown)
        fputs("\r\033[K", stderr);
    cli->progress_shown = false;
}

void cli_progress(Cli *cli, size_t done, size_t total, const char *things) {
    double time = cli_clock();
    if (time < cli->progress_time)
        return;
    cli->progress_time = time + 0.25;
    if (cli->quiet || !isatty(STDERR_FILENO))
        return;
    if (total > 0)
        fprintf(stderr, "\r%s: %zu of %zu %s\033[K", cli->command->name, done, total, things);
    else
        fprintf(stderr, "\r%s: %zu %s\033[K", cli->command->name, done, things);
    cli->progress_shown = true;
}

__attribute__((format(printf, 2, 0))) static void say(Cli *cli, const char *format,
                                                      va_list arguments) {
    char text[4 * MAX_NAME_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    // Names come from files, and must not steer the terminal.
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' && *at != '\n')
            *at = '?';
    hide_progress(cli);
    fprintf(stderr, "%s: %s\n", cli->command->name, text);
}

void cli_report(Cli *cli, Status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!cli->quiet || status != STATUS_OK)
        say(cli, format, arguments);
    va_end(arguments);
    cli->status = status > cli->status ? status : cli->status;
}

void cli_report_shape(Cli *cli, Status status, const char *name, const char *format, ...) {
    char text[2 * MAX_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (repeats_admit(&cli->repeats, name, text, status))
        cli_report(cli, status, "%s: %s", name, text);
}

static void report_repeats(Cli *cli) {
    for (int i = 0; i < cli->repeats.count; i++) {
        const Repeat *repeat = &cli->repeats.items[i];
        Status status = cli->status; // which the command may have lowered since
        if (repeat->count > SHOWN_REPEATS)
            cli_report(cli, (Status)repeat->status, "and %zu more like this: %s (%s)",
                       repeat->count - SHOWN_REPEATS, repeat->text, repeat->names);
        cli->status = status;
    }
}

bool cli_fail(Cli *cli, Status status, Error *err) {
    cli_report(cli, status, "%s", error_with_remedy(err));
    return false;
}

bool cli_out_of_memory(Cli *cli) {
    cli_report(cli, STATUS_BROKEN, "out of memory");
    return false;
}

void cli_usage_error(Cli *cli, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(cli, format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try \"%s --help\".\n", cli->command->name);
    _exit(STATUS_USAGE);
}

static void send(Cli *cli, const char *bytes, size_t size) {
    Error err;
    if (cli->write_failed || size == 0)
        return;
    hide_progress(cli);
    cli->write_failed = !file_write_all(STDOUT_FILENO, bytes, size, &err);
    if (cli->write_failed)
        cli_report(cli, STATUS_BROKEN, "cannot write the output: %s", err.message);
}

static void flush(Cli *cli) {
    send(cli, cli->pending.data, cli->pending.size);
    buffer_truncate(&cli->pending, 0);
}

// Call it after adding to the pending output.
static bool flush_if_due(Cli *cli, bool no_memory) {
    if ((no_memory || cli->pending.failed) && !cli->write_failed) {
        cli_report(cli, STATUS_BROKEN, "cannot write the output: out of memory");
        cli->write_failed = true;
    }
    // Slow work is passed on at once, so that the next stage or the user need not wait for more.
    double time = cli_clock();
    if (cli->pending.size >= OUTPUT_CHUNK || time >= cli->flush_time) {
        flush(cli);
        cli->flush_time = time + 0.01;
    }
    return !cli->write_failed;
}

bool cli_write(Cli *cli, const Buffer *out) {
    if (out->size >= OUTPUT_CHUNK && !out->failed) {
        flush(cli);
        send(cli, out->data, out->size);
    } else {
        buffer_add(&cli->pending, out->data, out->size);
    }
    return flush_if_due(cli, out->failed);
}

bool cli_write_header(Cli *cli, const char *const *columns) {
    table_header(&(Table){.out = &cli->pending, .json = cli->json, .columns = columns});
    return flush_if_due(cli, false);
}

static void start_stream(Cli *cli) {
    if (!cli->stream_started)
        buffer_text(&cli->pending, SHS_HEADER);
    cli->stream_started = true;
}

bool cli_write_record(Cli *cli, Record *record) {
    bool no_memory_before = record->no_memory;
    if (cli->stage)
        record_add(record, "stage", cli->stage);
    start_stream(cli);
    shs_write(&cli->pending, record, cli->encoding);
    return flush_if_due(cli, record->no_memory && !no_memory_before);
}

void cli_end_stream(Cli *cli) {
    start_stream(cli);
    if (cli->status <= STATUS_SHAPE_FAILED)
        buffer_text(&cli->pending, SHS_TRAILER);
    flush_if_due(cli, false);
}

int cli_finish(Cli *cli) {
    flush(cli);
    report_repeats(cli);
    hide_progress(cli);
    buffer_clear(&cli->pending);
    pool_clear(&cli->pool);
    return (int)cli->status;
}
