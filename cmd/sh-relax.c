#include "cmd/common/loop.h"
#include "sphere/conformal.h"
#include "stage/maps.h"

int main(int argc, char **argv) {
    Recipe recipe = {.edge = DEFAULT_EDGE};
    const Option options[] = {
        {"edge", .argument = "X", .real = &recipe.edge, .min = 0.003, .max = 2,
         .help = "longest edge on the sphere; the error goes as its square [0.1]"},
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
    return cli_filter(&cli, stage_relax, &recipe);
}
