// Running a verb once for each value of --by.
#include "cmd/stats/verb.h"
#include "cohort/subjects.h"
#include "stage/stages.h"

#include <stdio.h>

// Says which part each message is about.
typedef struct {
    const Listener *listener;
    char title[256];
} Relay;

static void relay_message(void *context, bool left_out, const char *name, const char *text) {
    const Relay *relay = context;
    char place[sizeof relay->title + 1024];
    snprintf(place, sizeof place, "%s%s%s", relay->title, name ? ": " : "", name ? name : "");
    listener_tell(relay->listener, left_out, place, "%s", text);
}

static void relay_progress(void *context, size_t done, size_t total) {
    const Listener *listener = ((const Relay *)context)->listener;
    listener->progress(listener->context, done, total);
}

// Gives the exit status that a failure deserves.
static Status analyse(Analysis *analysis, const Verb *verb, Error *err) {
    if (verb->prepare && !verb->prepare(analysis, err))
        return STATUS_USAGE;
    return verb->run(analysis, err) ? STATUS_OK : STATUS_SHAPE_FAILED;
}

static Status analyse_level(Analysis *analysis, const Verb *verb, const Factor *values, int level) {
    Roster *whole = &analysis->whole, part = *whole;
    Relay relay = {.listener = &whole->listener};
    snprintf(relay.title, sizeof relay.title, "%s %s", analysis->by, values->labels[level]);
    part.listener = (Listener){relay_message, relay_progress, &relay};
    part.pool = (Pool){0};
    part.count = 0;
    part.members = POOL_RAW(&part.pool, Member, values->sizes[level] * analysis->step);
    for (int i = 0; part.members && i < whole->count; i++)
        if (values->levels[i / analysis->step] == level)
            part.members[part.count++] = whole->members[i];
    analysis->roster = &part;
    analysis->value = values->labels[level];
    Error err;
    out_of_memory(&err);
    Status status = part.members ? analyse(analysis, verb, &err) : STATUS_SHAPE_FAILED;
    if (status != STATUS_OK)
        tell_left_out(&whole->listener, relay.title, "%s", error_with_remedy(&err));
    pool_absorb(&whole->pool, &part.pool);
    analysis->roster = NULL;
    return status;
}

static bool split(Factor *values, Analysis *analysis, Error *err) {
    Roster *whole = &analysis->whole;
    if (!subjects_keep_with(whole, analysis->by, analysis->step, err))
        return false;
    if (whole->count == 0)
        return FAIL(err, "no shape has a value of `%s`", analysis->by);
    const char **cells = subjects_column(whole, analysis->by, analysis->step);
    if (!cells)
        return out_of_memory(err);
    return subjects_factor(values, whole, analysis->by, cells, whole->count / analysis->step, err);
}

bool analyse_parts(Analysis *analysis, const Verb *verb) {
    Error err;
    if (!analysis->by) {
        analysis->roster = &analysis->whole;
        Status status = analyse(analysis, verb, &err);
        return status == STATUS_OK || cli_fail(analysis->cli, status, &err);
    }
    Factor values;
    if (!split(&values, analysis, &err))
        return cli_fail(analysis->cli, STATUS_USAGE, &err);
    Status least = STATUS_BROKEN;
    for (int level = 0; level < values.level_count; level++) {
        Status status = analyse_level(analysis, verb, &values, level);
        least = status < least ? status : least;
    }
    if (least != STATUS_OK)
        cli_report(analysis->cli, least, "no value of `%s` gave a result", analysis->by);
    return least == STATUS_OK;
}
