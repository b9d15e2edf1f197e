#include "cmd/common/loop.h"
#include "cmd/common/steps.h"
#include "sphere/conformal.h"
#include "stage/maps.h"

int main(int argc, char **argv) {
    Recipe recipe = {.edge = DEFAULT_EDGE};
    const Option options[] = {
        OPTION_EDGE(&recipe.edge, "0.1"),
        {0},
    };
    const Command command = {
        .name = "sh-relax",
        .summary = "Relax each centred map to the low-stretch one, for shapes that branch.",
        .example = "sh-confmap --no-refine m.off | sh-center | sh-relax | sh-coef -L 30",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    recipe.progress = steps_progress(&cli);
    return cli_filter(&cli, stage_relax, &recipe);
}
