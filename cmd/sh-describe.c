#include "base/file.h"
#include "base/limits.h"
#include "cmd/common/steps.h"
#include "cmd/describe/plan.h"
#include "invariant/features.h"
#include "stage/maps.h"

#include <string.h>

// With `--save *.nii`, the first of the user's files would be the one to go.
static void check_save(Cli *cli, const char *path) {
    Error err;
    if (strcmp(path, "-") == 0)
        cli_usage_error(cli, "--save takes a file: the table goes to standard output");
    if (!file_exists(path))
        return;
    size_t size = 0;
    SCOPED(input_close) Input *input = input_open(path, &err);
    if (input)
        input_peek(input, 1, &size);
    if (size > 0 && !shs_recognize(input))
        cli_usage_error(cli, "--save would replace %s, which is no stream: name another file",
                        path);
}

// Here --signal also takes the bare names of signals that the shapes have, which sh-mesh does not.
static void choose_signals(Plan *plan, Cli *cli) {
    Texts *texts = &plan->meshing.signals;
    plan->recipe.signals = cli_signal_names(cli, texts);
    plan->request.signals = plan->recipe.signals;
    int kept = 0;
    for (int i = 0; i < texts->count; i++)
        if (strchr(texts->items[i], '='))
            texts->items[kept++] = texts->items[i];
    texts->count = kept;
}

int main(int argc, char **argv) {
    Plan plan = {
        .recipe = {.edge = EDGE_AUTO, .degree = FEATURE_DEGREE},
        .request = {.model = MODEL_RADIAL, .options = INVARIANT_DEFAULTS},
    };
    int map = (int)(MAP_EQUAL_AREA - MAP_KINDS), scale = SCALE_NONE;
    const char *sets = "measures,features";
    bool show_pipe = false;
    const Option own[] = {
        {"map", .argument = "conformal|equal-area|low-stretch", .choice = &map,
         .help = "the map to the sphere [equal-area]"},
        {NULL, 'L', "N", "highest degree [6]", .integer = &plan.recipe.degree, .max = MAX_DEGREE},
        OPTION_EDGE(&plan.recipe.edge, "auto"),
        {"set", .argument = "A,B", .text = &sets,
         .help = "sets of sh-invariants [measures,features]"},
        OPTION_MODEL(&plan.request.model, "radial"),
        OPTION_SCALE(&scale),
        OPTION_WHERE(&plan.selection),
        {"save", .argument = "FILE", .text = &plan.save, .names_output = true,
         .help = "store the coefficients as a stream"},
        {"show-pipe", .flag = &show_pipe,
         .help = "only print the pipe that gives the same numbers"},
        {0},
    };
    Option options[MAX_OPTIONS];
    Command command = {
        .name = "sh-describe",
        .summary = "Turn label volumes or meshes into one table, with a row for each shape.",
        .example = "sh-describe --each cells.tif > table.tsv",
        .options = options,
        .traits = WRITES_TABLE | PARALLEL,
        .output = &plan.save,
    };
    meshing_prepare(&plan.meshing, &command);
    options_copy(options_copy(options, plan.meshing.options), own);
    Option *signal = options;
    while (signal->texts != &plan.meshing.signals)
        signal++;
    signal->argument = "A,B|NAME=FILE";
    signal->help = "add the mean, spread and band norms of these signals, or of this file's";
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    meshing_start(&plan.meshing, &cli);
    choose_signals(&plan, &cli);
    selection_start(&plan.selection, &cli);
    plan.recipe.map = &MAP_KINDS[map];
    plan.recipe.sample_degree = plan.recipe.degree;
    plan.recipe.progress = steps_progress(&cli);
    plan.request.scale = (Scale)scale;
    plan.request.options.max_monomials = MAX_WIDE_MONOMIALS;
    Error err;
    if (!request_choose_sets(&plan.request, sets, &err))
        cli_usage_error(&cli, "%s", err.message);
    if (request_has(&plan.request, SET_FEATURES) && plan.recipe.degree < FEATURE_DEGREE)
        cli_usage_error(
            &cli, "the set features needs -L %d or more: raise -L, or choose others with --set",
            FEATURE_DEGREE);
    if (plan.save)
        check_save(&cli, plan.save);
    if (show_pipe)
        describe_pipe(&plan, &cli);
    else
        describe_shapes(&plan, &cli);
    meshing_clear(&plan.meshing);
    return cli_finish(&cli);
}
