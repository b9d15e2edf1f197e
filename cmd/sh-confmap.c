#include "cmd/common/loop.h"
#include "sphere/conformal.h"
#include "stage/stages.h"

int main(int argc, char **argv) {
    Recipe recipe = {.edge = DEFAULT_EDGE};
    bool no_refine = false;
    const Option options[] = {
        OPTION_EDGE(&recipe.edge, "0.1"),
        {"no-refine", .flag = &no_refine, .help = "map the mesh as it is"},
        {0},
    };
    const Command command = {
        .name = "sh-confmap",
        .summary = "Map each closed genus-0 mesh conformally to the sphere.",
        .example = "sh-confmap m.off | sh-center | sh-coef | sh-invariants",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (no_refine)
        recipe.edge = 0;
    return cli_filter(&cli, stage_confmap, &recipe);
}
