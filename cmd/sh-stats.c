#include "base/random.h"
#include "cmd/common/pose_option.h"
#include "cmd/stats/verb.h"
#include "cohort/dependence.h"
#include "cohort/join.h"
#include "stage/stages.h"

#include <string.h>

extern const Verb VERB_MEAN, VERB_PCA, VERB_SCORE, VERB_OUTLIERS, VERB_TEST, VERB_VALUES;
static const Verb VERB_JOIN = {.name = "join"};
static const Verb *const VERBS[] = {&VERB_MEAN, &VERB_PCA,    &VERB_SCORE, &VERB_OUTLIERS,
                                    &VERB_TEST, &VERB_VALUES, &VERB_JOIN,  NULL};

static Analysis analysis = {.seed = DEFAULT_SEED, .scale = SCALE_NONE, .pose = POSE_UNSTATED};
static bool keep_case;

// Those of the verbs are added.
static Option options[MAX_OPTIONS] = {
    {"groups", .argument = "TABLE", .text = &analysis.groups,
     .help = "columns name or path, group and any covariates [the shapes' own group]"},
    {"by", .argument = "COLUMN", .text = &analysis.by, .since = 1,
     .help = "run once for each value of this column, such as label"},
    {"keep-case", .flag = &keep_case, .since = 1,
     .help = "keep apart groups and categories that differ only in letter case"},
    {"signal", .argument = "NAME", .text = &analysis.signal, .since = 1,
     .help = "mean, pca, test, values: analyse this signal on the aligned shapes"},
    OPTION_MODEL(&analysis.model, "coord if they have it"),
    OPTION_SCALE(&analysis.scale),
    OPTION_POSE(&analysis.pose),
    OPTION_SEED(&analysis.seed),
};

static const Command command = {
    .name = "sh-stats",
    .summary = "Give a cohort's mean shape, principal components or outliers, test a model of its "
               "differences, score new shapes, or export the values at its vertices.",
    .operands = "mean|pca|score|outliers|test|values|join [FILE...]",
    .example = "sh-align shapes.shs | sh-stats test --groups groups.csv --map map.shs",
    .options = options,
    .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL | TAKES_VERB,
};

static bool is_among(const Option *list, const Option *option) {
    for (; list && list->name; list++)
        if (strcmp(list->name, option->name) == 0)
            return true;
    return false;
}

static void add_verb_options(void) {
    Option *end = options;
    while (end->name)
        end++;
    for (int i = 0; VERBS[i]; i++)
        for (const Option *option = VERBS[i]->options; option && option->name; option++)
            if (!is_among(options, option))
                *end++ = *option;
}

static const Verb *take_verb(Cli *cli) {
    for (int i = 0; VERBS[i] && cli->path_count > 0; i++) {
        if (strcmp(cli->paths[0], VERBS[i]->name) == 0) {
            cli->paths++;
            cli->path_count--;
            return VERBS[i];
        }
    }
    cli_usage_error(cli, "first say what to do: mean, pca, score, outliers, test, values or join");
}

static bool is_given(const Option *option) {
    return (option->flag && *option->flag) || (option->integer && *option->integer) ||
           (option->text && *option->text) || (option->choice && *option->choice >= 0);
}

static void check_usage(Cli *cli, const Verb *verb) {
    for (int i = 0; VERBS[i]; i++)
        for (const Option *option = VERBS[i]->options; option && option->name; option++)
            if (is_given(option) && !is_among(verb->options, option))
                cli_usage_error(cli, "--%s is for %s", option->name, VERBS[i]->name);
    if (cli->json && !verb->writes_table)
        cli_usage_error(cli, "--json is for tables, and %s writes a stream", verb->name);
    if (analysis.signal && !verb->takes_signal)
        cli_usage_error(cli, "--signal is for mean, pca, test and values");
    if (analysis.signal && shared_options.measure >= 0)
        cli_usage_error(cli, "give --signal or --measure, not both");
    if (verb == &VERB_JOIN && !analysis.groups)
        cli_usage_error(cli, "join needs --groups TABLE");
    if (verb == &VERB_JOIN &&
        (analysis.model || analysis.scale != SCALE_NONE || analysis.pose != POSE_UNSTATED))
        cli_usage_error(
            cli, "join leaves the shapes as they are, so it takes no --model, --scale or --pose");
    if (verb->check_usage)
        verb->check_usage(&analysis);
}

static bool begin(const Verb *verb, Error *err) {
    Roster *whole = &analysis.whole;
    analysis.results = POOL_NEW(&whole->pool, const void *, whole->records.count);
    if (!analysis.results)
        return out_of_memory(err);
    if ((verb->run && !dependence_check_repeats(whole, verb->refuses_copies, err)) ||
        (verb->begin && !verb->begin(&analysis, err)))
        return false;
    unsigned rules =
        (analysis.needs_groups ? JOIN_NEEDS_GROUP : 0) | (analysis.by ? JOIN_BY_FILE : 0);
    if (analysis.groups && !roster_join_groups(whole, analysis.groups, rules, err))
        return false;
    return !analysis.by || roster_split(&analysis.split, whole, analysis.by, err);
}

// Gives the exit status that a failure deserves.
static Status analyse(const Verb *verb, Error *err) {
    if (verb->prepare && !verb->prepare(&analysis, err))
        return STATUS_USAGE;
    return verb->run(&analysis, err) ? STATUS_OK : STATUS_SHAPE_FAILED;
}

// Runs the verb on each part, and reports those that fail. False if none gave a result.
static bool analyse_parts(const Verb *verb) {
    Split *split = &analysis.split;
    Error err;
    if (!analysis.by) {
        analysis.roster = &analysis.whole;
        Status status = analyse(verb, &err);
        return status == STATUS_OK || cli_fail(analysis.cli, status, &err);
    }
    Status least = STATUS_BROKEN;
    for (int i = 0; i < split->count; i++) {
        analysis.roster = &split->rosters[i];
        analysis.value = split->values[i];
        Status status = analyse(verb, &err);
        if (status != STATUS_OK)
            tell_left_out(&analysis.roster->listener, NULL, "%s", error_with_remedy(&err));
        least = status < least ? status : least;
    }
    if (least != STATUS_OK)
        cli_report(analysis.cli, least, "no value of `%s` gave a result", analysis.by);
    return least == STATUS_OK;
}

static void run(Cli *cli, const Verb *verb) {
    Roster *whole = &analysis.whole;
    bool read = verb->run && !verb->reads_whole
                    ? roster_read(whole, cli, analysis.model, analysis.scale, analysis.signal)
                    : roster_read_whole(whole, cli);
    if (!read)
        return;
    whole->keep_case = keep_case;
    bool all_failed = whole->count == 0;
    Error err;
    if (!begin(verb, &err))
        cli_fail(cli, all_failed ? STATUS_SHAPE_FAILED : STATUS_USAGE, &err);
    else if (!verb->run || (all_failed && !verb->writes_table))
        roster_write(whole, cli);
    else if (all_failed)
        cli_report(cli, STATUS_SHAPE_FAILED, "too few shapes for %s: 0", verb->name);
    else if (analyse_parts(verb) && !verb->write(&analysis, &err))
        cli_fail(cli, STATUS_SHAPE_FAILED, &err);
}

int main(int argc, char **argv) {
    static Cli cli;
    add_verb_options();
    cli_start(&cli, &command, argc, argv);
    analysis.cli = &cli;
    const Verb *verb = take_verb(&cli);
    check_usage(&cli, verb);
    run(&cli, verb);
    record_list_clear(&analysis.made);
    split_clear(&analysis.split);
    roster_clear(&analysis.whole);
    pool_clear(&analysis.pool);
    return cli_finish(&cli);
}
