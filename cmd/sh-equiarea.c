#include "base/limits.h"
#include "cmd/common/loop.h"
#include "stage/maps.h"

int main(int argc, char **argv) {
    Recipe recipe = {.sample_degree = 30};
    const Option options[] = {
        {NULL, 'L', "N", "make the samples dense enough for this degree [30]",
         .integer = &recipe.sample_degree, .max = MAX_DEGREE},
        {0},
    };
    const Command command = {
        .name = "sh-equiarea",
        .summary = "Turn each centred map into the canonical equal-area one, which sees tails.",
        .example = "sh-confmap m.off | sh-center | sh-equiarea | sh-coef -L 12",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, stage_equiarea, &recipe);
}
