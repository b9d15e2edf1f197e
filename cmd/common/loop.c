#include "cmd/common/loop.h"

#include "base/threads.h"
#include "cmd/common/source.h"
#include "stage/stages.h"
#include "stream/fields.h"

#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// So many shapes a thread may be done and waiting behind a slow one.
enum { JOBS_PER_THREAD = 4 };

typedef struct {
    Record record;
    Buffer out;
    ShsResult result;
    Error breakage;
    bool done, rejected;
} Job;

// Jobs form a ring. Each thread reads one, works on it, and then emits all that are next in line.
typedef struct {
    Cli *cli;
    const Loop *loop;
    bool passes_failures_on;
    Source source;
    Job *jobs;
    size_t ring, started, finished, shapes, failures;
    bool exhausted, stopped, broken;
    pthread_mutex_t reading;  // guards source, started and exhausted
    pthread_mutex_t emitting; // guards the rest, and cli
    pthread_cond_t room;
} Run;

static Job *start_job(Run *run) {
    pthread_mutex_lock(&run->reading);
    pthread_mutex_lock(&run->emitting);
    while (!run->stopped && run->started - run->finished == run->ring)
        pthread_cond_wait(&run->room, &run->emitting);
    run->exhausted |= run->stopped;
    pthread_mutex_unlock(&run->emitting);
    Job *job = &run->jobs[run->started % run->ring];
    if (!run->exhausted) {
        job->result = source_next(&run->source, &job->record, &job->breakage);
        run->exhausted = job->result == SHS_END;
        run->started += !run->exhausted;
    }
    job = run->exhausted ? NULL : job;
    pthread_mutex_unlock(&run->reading);
    return job;
}

static void work_on(const Run *run, Job *job) {
    const Loop *loop = run->loop;
    Record *record = &job->record;
    job->rejected = loop->select && !loop->select(record, loop->context);
    if (job->rejected || record_error(record))
        return;
    Error err;
    bool worked = (!loop->stage || loop->stage(record, loop->settings, &err)) &&
                  (!loop->work || loop->work(record, &job->out, loop->context, &err));
    if (job->out.failed || record->no_memory)
        worked = out_of_memory(&err);
    if (!worked) {
        buffer_clear(&job->out);
        record_fail(record, run->cli->command->name, error_with_remedy(&err));
    }
}

static void report(Run *run, const Record *record) {
    Cli *cli = run->cli;
    bool inherited = record_failed_earlier(record);
    for (int i = 0; i < record->field_count; i++) {
        const Field *field = &record->fields[i];
        if (field->shown)
            cli_report_shape(cli, STATUS_OK, record->name, "%s: %s", field->key, field->value);
    }
    run->shapes++;
    const char *error = record_error(record);
    if (!error)
        return;
    run->failures++;
    size_t own = strlen(cli->command->name);
    if (inherited && !run->passes_failures_on)
        cli_report_shape(cli, STATUS_SHAPE_FAILED, record->name, "failed in %s", error);
    else if (!inherited)
        cli_report_shape(cli, STATUS_SHAPE_FAILED, record->name, "%s",
                         strncmp(error, cli->command->name, own) == 0 ? error + own + 2 : error);
    else if (cli->status == STATUS_OK)
        cli->status = STATUS_SHAPE_FAILED;
}

static bool is_kept(const Loop *loop, Job *job) {
    return !job->rejected &&
           (!loop->keep || record_error(&job->record) || loop->keep(&job->record, loop->context));
}

static void emit(Run *run, Job *job) {
    const Loop *loop = run->loop;
    if (job->result == SHS_BROKEN) {
        cli_report(run->cli, STATUS_BROKEN, "%s", job->breakage.message);
        run->broken = true;
    } else if (is_kept(loop, job)) {
        report(run, &job->record);
        run->stopped = !(loop->emit ? loop->emit(run->cli, &job->record, &job->out, loop->context)
                                    : cli_write(run->cli, &job->out));
        cli_progress(run->cli, run->shapes, 0, "shapes");
    }
}

static void finish_job(Run *run, Job *job) {
    pthread_mutex_lock(&run->emitting);
    job->done = true;
    while ((job = &run->jobs[run->finished % run->ring])->done) {
        if (!run->stopped)
            emit(run, job);
        record_clear(&job->record);
        buffer_truncate(&job->out, 0);
        job->done = false;
        run->finished++;
    }
    pthread_cond_broadcast(&run->room);
    pthread_mutex_unlock(&run->emitting);
}

static void serve(void *context, int thread) {
    (void)thread;
    Run *run = context;
    for (Job *job; (job = start_job(run));) {
        if (job->result == SHS_RECORD)
            work_on(run, job);
        finish_job(run, job);
    }
}

static bool run_loop(Cli *cli, const Loop *loop, bool passes_failures_on) {
    SCOPED_POOL(scratch);
    int threads = loop->stage || loop->work ? cli->threads : 1;
    Run run = {cli,
               loop,
               passes_failures_on,
               .ring = (size_t)threads * JOBS_PER_THREAD,
               .reading = PTHREAD_MUTEX_INITIALIZER,
               .emitting = PTHREAD_MUTEX_INITIALIZER,
               .room = PTHREAD_COND_INITIALIZER};
    run.jobs = POOL_NEW(scratch, Job, run.ring);
    if (!run.jobs)
        return cli_out_of_memory(cli);
    bool opened = source_open(&run.source, cli, loop->path);
    if (opened)
        threads_run(threads, serve, &run);
    cli->missed_input |= run.source.missed_input;
    cli->reads_output |= run.source.reads_output;
    source_close(&run.source);
    for (size_t i = 0; i < run.ring; i++)
        buffer_clear(&run.jobs[i].out);
    // Inside a pipe, the count is left to the last command.
    if (run.failures > 0 && run.shapes > 1 && !passes_failures_on)
        cli_report(cli, STATUS_SHAPE_FAILED, "%zu of %zu shapes failed", run.failures, run.shapes);
    return opened && !run.stopped && !run.broken;
}

bool cli_each(Cli *cli, const Loop *loop) {
    return run_loop(cli, loop, false);
}

static bool collect(Cli *cli, Record *record, const Buffer *out, void *context) {
    (void)out;
    return record_list_take(context, record) || cli_out_of_memory(cli);
}

bool cli_collect(Cli *cli, const char *path, Stage stage, const void *settings,
                 RecordList *records) {
    return cli_each(cli,
                    &(Loop){NULL, collect, records, path, .stage = stage, .settings = settings});
}

static bool pass_on(Cli *cli, Record *record, const Buffer *out, void *context) {
    (void)out;
    (void)context;
    return cli_write_record(cli, record);
}

static bool output_is_pipe(void) {
    struct stat status;
    return fstat(STDOUT_FILENO, &status) == 0 && S_ISFIFO(status.st_mode);
}

int cli_filter(Cli *cli, Stage stage, const void *settings) {
    run_loop(cli, &(Loop){.stage = stage, .settings = settings, .emit = pass_on}, output_is_pipe());
    cli_end_stream(cli);
    return cli_finish(cli);
}
