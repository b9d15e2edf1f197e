#include "cmd/orbitdist/tables.h"

#include <limits.h>

typedef struct {
    ComparisonSettings comparison;
    const char *pairs;
    int nearest, set; // 0 and -1 if not given
    bool approximate, matrix, chirality;
} Settings;

static void write_distances(Cli *cli, const Settings *settings) {
    SCOPED_POOL(scratch);
    Sheet pairs;
    Error err;
    if (settings->pairs && !sheet_read(&pairs, settings->pairs, cli->text_encoding,
                                       (const char *[]){"a", "b", NULL}, scratch, &err)) {
        cli_fail(cli, STATUS_USAGE, &err);
        return;
    }
    SCOPED(comparison_finish)
    Comparison comparison = {.cli = cli, .settings = &settings->comparison};
    if (!comparison_load(&comparison))
        return;
    if (settings->pairs)
        distances_write_listed(&comparison, &pairs, settings->pairs);
    else if (settings->approximate)
        distances_write_approximate(&comparison, settings->nearest);
    else if (settings->nearest)
        distances_write_nearest(&comparison, settings->nearest);
    else if (settings->matrix)
        distances_write_matrix(&comparison);
    else
        distances_write_all(&comparison);
}

static void check_usage(Cli *cli, const Settings *settings) {
    const ComparisonSettings *comparison = &settings->comparison;
    bool orbit = comparison->metric == METRIC_ORBIT;
    if (!!settings->pairs + !!settings->nearest + settings->matrix + settings->chirality > 1)
        cli_usage_error(cli, "choose one of --pairs, --nearest, --matrix and --chirality");
    if (settings->approximate && (!settings->nearest || !orbit))
        cli_usage_error(cli, orbit ? "--approximate needs --nearest"
                                   : "--approximate needs the orbit distance; leave out --metric");
    if (settings->chirality && (comparison->against || comparison->mirror || !orbit))
        cli_usage_error(cli, "--chirality is each shape's orbit distance from its own mirror "
                             "image; leave out --against, --mirror and --metric");
    if (comparison->either_hand && (comparison->mirror || settings->chirality))
        cli_usage_error(cli, "--either-hand chooses between b and its mirror image; leave out "
                             "--mirror and --chirality");
    if (comparison->rotation && (settings->matrix || settings->chirality || !orbit))
        cli_usage_error(cli, "--rotation needs a table of pairs and the orbit distance; leave out "
                             "--matrix, --chirality and --metric");
    if (comparison->signal ? !orbit : comparison->weight >= 0)
        cli_usage_error(cli, comparison->signal
                                 ? "--signal needs the orbit distance; leave out --metric"
                                 : "--weight needs --signal");
    if (orbit && settings->set >= 0)
        cli_usage_error(cli, "--set needs --metric gauged or --metric log");

    bool shapes_piped = cli->path_count == 0 && !cli->from;
    for (int i = 0; i < cli->path_count; i++)
        shapes_piped |= is_standard_input(cli->paths[i]);
    if (shapes_piped + is_standard_input(cli->from) + is_standard_input(comparison->against) +
            is_standard_input(settings->pairs) >
        1)
        cli_usage_error(cli, "only one input can be standard input; name a file for the others");
}

int main(int argc, char **argv) {
    Cli cli;
    Settings settings = {.comparison = {MODEL_RADIAL, .weight = -1}, .set = -1};
    ComparisonSettings *comparison = &settings.comparison;
    const Option options[] = {
        OPTION_MODEL(&comparison->model, "radial"),
        OPTION_SCALE(&comparison->scale),
        {"against", .argument = "FILE", .text = &comparison->against,
         .help = "compare each shape with each shape of FILE"},
        {"pairs", .argument = "TABLE", .text = &settings.pairs,
         .help = "compare the pairs named in the columns a and b"},
        {"nearest", .argument = "K", .integer = &settings.nearest, .min = 1, .max = INT_MAX,
         .help = "list only the K nearest of each shape"},
        {"approximate", .flag = &settings.approximate, .since = 1,
         .help = "with --nearest: far faster for many shapes, but may miss a few"},
        {"matrix", .flag = &settings.matrix, .help = "print the distances as a square table"},
        {"chirality", .flag = &settings.chirality,
         .help = "print each shape's relative distance from its mirror image"},
        {"mirror", .flag = &comparison->mirror, .help = "take the mirror image of b"},
        {"either-hand", .flag = &comparison->either_hand, .since = 1,
         .help = "take the mirror image of b where that is closer"},
        {"signal", .argument = "NAME", .text = &comparison->signal, .since = 1,
         .help = "let this signal's difference count too, under the same rotation"},
        {"weight", .argument = "W", .real = &comparison->weight, .max = 1e30, .since = 1,
         .help = "the length that one unit of the signal counts for [1]"},
        {"certify", .flag = &comparison->certify,
         .help = "bring the proven lower bound within 1e-4 of the norm"},
        {"rotation", .flag = &comparison->rotation,
         .help = "add the rotations that take b closest to a"},
        {"metric", .argument = "orbit|gauged|log", .choice = &comparison->metric,
         .help = "compare orbits, gauged invariants or their logarithms [orbit]"},
        {"set", .argument = "complete|core|power|bispectrum", .choice = &settings.set,
         .help = "the invariants of --metric gauged and log [complete]"},
        {0},
    };
    const Command command = {
        .name = "sh-orbitdist",
        .summary = "Measure how far shapes are from congruent, after the best of all rotations.",
        .example = "sh-orbitdist --scale f0 --mirror --against right.shs left.shs",
        .options = options,
        .traits = WRITES_TABLE | PARALLEL,
    };
    cli_start(&cli, &command, argc, argv);
    check_usage(&cli, &settings);
    if (comparison->weight < 0)
        comparison->weight = 1;
    const InvariantSet sets[] = {SET_COMPLETE, SET_CORE, SET_POWER, SET_BISPECTRUM};
    comparison->set = sets[settings.set < 0 ? 0 : settings.set];
    if (settings.chirality)
        distances_write_chirality(&cli, comparison);
    else
        write_distances(&cli, &settings);
    return cli_finish(&cli);
}
