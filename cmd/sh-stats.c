#include "base/random.h"
#include "cmd/stats/verb.h"
#include "cohort/subjects.h"

#include <string.h>

extern const Verb VERB_MEAN, VERB_PCA, VERB_TEST;
static const Verb VERB_JOIN = {.name = "join"};
static const Verb *const VERBS[] = {&VERB_MEAN, &VERB_PCA, &VERB_TEST, &VERB_JOIN, NULL};

static Analysis analysis = {.seed = DEFAULT_SEED};
static Model model;
static bool keep_case;
static int scale = SCALE_NONE;

// Those of the verbs are added.
static Option options[MAX_OPTIONS] = {
    {"groups", .argument = "TABLE", .text = &analysis.groups,
     .help = "columns name, group and any covariates [the shapes' own group]"},
    {"keep-case", .flag = &keep_case, .since = 1,
     .help = "keep apart groups and categories that differ only in letter case"},
    OPTION_MODEL(&model, "coord if they have it"),
    OPTION_SCALE(&scale),
    OPTION_SEED(&analysis.seed),
};

static const Command command = {
    .name = "sh-stats",
    .summary = "Give a cohort's mean shape or principal components, test whether its groups "
               "differ, or join a table of groups to its records.",
    .operands = "mean|pca|test|join [FILE...]",
    .example = "sh-align shapes.shs | sh-stats test --groups groups.csv --map map.shs",
    .options = options,
    .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL | TAKES_VERB,
};

static void add_verb_options(void) {
    Option *end = options;
    while (end->name)
        end++;
    for (int i = 0; VERBS[i]; i++)
        for (const Option *option = VERBS[i]->options; option && option->name; option++)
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
    cli_usage_error(cli, "first say what to do: mean, pca, test or join");
}

static bool is_given(const Option *option) {
    return (option->flag && *option->flag) || (option->integer && *option->integer) ||
           (option->text && *option->text);
}

static void check_usage(Cli *cli, const Verb *verb) {
    for (int i = 0; VERBS[i]; i++)
        for (const Option *option = VERBS[i]->options; option && option->name; option++)
            if (VERBS[i] != verb && is_given(option))
                cli_usage_error(cli, "--%s is for %s", option->name, VERBS[i]->name);
    if (cli->json && !verb->writes_table)
        cli_usage_error(cli, "--json is for the tables of pca and test");
    if (verb == &VERB_JOIN && !analysis.groups)
        cli_usage_error(cli, "join needs --groups TABLE");
    if (verb == &VERB_JOIN && (model || scale != SCALE_NONE))
        cli_usage_error(
            cli, "join leaves the shapes as they are, so it takes neither --model nor --scale");
    if (verb->check_usage)
        verb->check_usage(&analysis);
}

static bool prepare(const Verb *verb, Error *err) {
    Roster *roster = &analysis.roster;
    return (!verb->run || subjects_check_repeats(roster, verb->refuses_copies, err)) &&
           (!analysis.groups || subjects_join_groups(roster, analysis.groups, err)) &&
           (!verb->prepare || verb->prepare(&analysis, err));
}

static bool analyse(const Verb *verb, Error *err) {
    if (verb->run && analysis.roster.count > 0)
        return roster_align(&analysis.roster, ALIGN_IF_NEEDED, err) && verb->run(&analysis, err);
    roster_write(&analysis.roster, analysis.cli);
    return true;
}

static void run(Cli *cli, const Verb *verb) {
    Roster *roster = &analysis.roster;
    if (verb->run ? !roster_read(roster, cli, model, scale) : !roster_read_whole(roster, cli))
        return;
    roster->keep_case = keep_case;
    bool all_failed = roster->count == 0;
    Error err;
    if (!prepare(verb, &err))
        cli_fail(cli, all_failed ? STATUS_SHAPE_FAILED : STATUS_USAGE, &err);
    else if (!analyse(verb, &err))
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
    roster_clear(&analysis.roster);
    return cli_finish(&cli);
}
