#include "base/random.h"
#include "cmd/common/gather.h"
#include "cmd/stats/findings.h"
#include "cohort/subjects.h"
#include "stream/coefficients.h"

#include <string.h>

enum { DEFAULT_PERMUTATIONS = 9999, DEFAULT_LEVEL = 4 };

static const char *groups, *pairs, *covariates, *modes, *map;
static bool each, mirror;
static Model model;
static int scale = SCALE_NONE, seed = DEFAULT_SEED;
static int components, permutations, level;

static const Option options[] = {
    {"groups", .argument = "TABLE", .text = &groups,
     .help = "columns name, group and any covariates [the shapes' own group]"},
    OPTION_MODEL(&model, "coord if they have it"),
    OPTION_SCALE(&scale),
    {"each", .flag = &each, .help = "mean: also write the mean of each group"},
    {"components", .argument = "K", .integer = &components, .min = 1, .max = 100000,
     .help = "pca: give only the first K [all scores, and 3 modes]"},
    {"modes", .argument = "FILE", .text = &modes,
     .help = "pca: write the shapes at -2, 0 and +2 deviations along each component"},
    {"covariates", .argument = "A,B", .text = &covariates,
     .help = "test: adjust for these columns"},
    {"pairs", .argument = "TABLE", .text = &pairs,
     .help = "test: compare the shapes named in columns a and b, in place of groups"},
    {"mirror", .flag = &mirror, .help = "test: take the mirror image of each b"},
    {"permutations", .argument = "N", .integer = &permutations, .min = 1, .max = 100000000,
     .help = "test: how many to draw [9999]"},
    OPTION_SEED(&seed),
    {"map", .argument = "FILE", .text = &map,
     .help = "test: write the mean shape, with the difference and its p at each vertex"},
    {"level", .argument = "K", .integer = &level, .min = 1, .max = 7,
     .help = "test: icosphere subdivisions of the map [4]"},
    {0},
};

static const Command command = {
    .name = "sh-stats",
    .summary = "Give a cohort's mean shape or principal components, test whether its groups "
               "differ, or join a table of groups to its records.",
    .operands = "mean|pca|test|join [FILE...]",
    .example = "sh-align shapes.shs | sh-stats test --groups groups.csv --map map.shs",
    .options = options,
    .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL,
};

typedef enum { MEAN, PCA, TEST, JOIN } Verb;
static const char *const verbs[] = {"mean", "pca", "test", "join"};

static Verb take_verb(Cli *cli) {
    for (Verb verb = MEAN; verb <= JOIN && cli->path_count > 0; verb++) {
        if (strcmp(cli->paths[0], verbs[verb]) == 0) {
            cli->paths++;
            cli->path_count--;
            return verb;
        }
    }
    cli_usage_error(cli, "first say what to do: mean, pca, test or join");
}

static void check_options(Cli *cli, Verb verb) {
    bool writes_table = verb == PCA || verb == TEST;
    const struct {
        bool wrong;
        const char *message;
    } rules[] = {
        {verb != MEAN && each, "--each is for mean"},
        {verb != PCA && (components || modes), "--components and --modes are for pca"},
        {verb != TEST && (covariates || pairs || permutations || map),
         "--covariates, --pairs, --permutations and --map are for test"},
        {!writes_table && cli->json, "--json is for the tables of pca and test"},
        {verb == JOIN && !groups, "join needs --groups TABLE"},
        {verb == JOIN && (model || scale != SCALE_NONE),
         "join leaves the shapes as they are, so it takes neither --model nor --scale"},
        {mirror && !pairs, "--mirror needs --pairs"},
        {pairs && groups, "give --pairs or --groups, not both"},
        {level && !map, "--level needs --map"},
    };
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (rules[i].wrong)
            cli_usage_error(cli, "%s", rules[i].message);
}

// With the verb, and without the files to write, whose names should not change what is in them.
static bool describe_stage(Cli *cli, Verb verb, Error *err) {
    SCOPED_BUFFER(stage);
    buffer_printf(stage, "%s %s", command.name, verbs[verb]);
    for (const Option *option = options; option->name; option++)
        if (option->text != &modes && option->text != &map)
            options_describe((Option[]){*option, {0}}, stage);
    cli->stage = buffer_release(stage, &cli->pool);
    return cli->stage || out_of_memory(err);
}

// Settles who is in the analysis, and with what groups, partners and covariates.
static bool prepare(Study *study, Roster *roster, Verb verb, Error *err) {
    if ((verb != JOIN && !subjects_check_repeats(roster, verb == TEST, err)) ||
        (groups && !subjects_join_groups(roster, groups, err)) ||
        (pairs && !subjects_join_pairs(roster, pairs, mirror, err)))
        return false;
    if (verb == TEST)
        return study_init(study, roster, pairs != NULL, covariates, err);
    return verb != PCA || roster->count > 1 ||
           FAIL(err, "too few shapes for principal components: %d", roster->count);
}

static bool analyse(const Study *study, Roster *roster, Cli *cli, Verb verb, Error *err) {
    if (verb == JOIN || roster->count == 0) {
        roster_write(roster, cli);
        return true;
    }
    if (!roster_align(roster, ALIGN_IF_NEEDED, err))
        return false;
    if (verb == MEAN)
        return findings_mean(roster, cli, each, err);
    if (verb == PCA)
        return findings_pca(roster, cli, components, modes, err);
    Shuffling shuffling = {permutations ? permutations : DEFAULT_PERMUTATIONS, seed};
    TestSettings settings = {shuffling, map, level ? level : DEFAULT_LEVEL};
    return findings_test(roster, cli, study, &settings, err);
}

static void run(Cli *cli, Verb verb) {
    SCOPED(roster_clear) Roster roster = {0};
    if (!(verb == JOIN ? roster_read_whole(&roster, cli) : roster_read(&roster, cli, model, scale)))
        return;
    bool all_failed = roster.count == 0;
    Study study;
    Error err;
    if (!prepare(&study, &roster, verb, &err))
        cli_report(cli, all_failed ? STATUS_SHAPE_FAILED : STATUS_USAGE, "%s", err.message);
    else if (!describe_stage(cli, verb, &err) || !analyse(&study, &roster, cli, verb, &err))
        cli_report(cli, STATUS_SHAPE_FAILED, "%s", err.message);
}

int main(int argc, char **argv) {
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    Verb verb = take_verb(&cli);
    check_options(&cli, verb);
    run(&cli, verb);
    return cli_finish(&cli);
}
