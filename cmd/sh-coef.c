#include "base/limits.h"
#include "cmd/common/loop.h"
#include "stage/stages.h"

int main(int argc, char **argv) {
    Recipe recipe = {.degree = 6, .quadrature = QUADRATURE_FACE};
    Texts signals = {0};
    const Option options[] = {
        {NULL, 'L', "N", "highest degree [6]", .integer = &recipe.degree, .max = MAX_DEGREE},
        {"quadrature", .argument = "face|vertex", .choice = &recipe.quadrature,
         .help = "sample inside the faces, or at the vertices as the paper does [face]"},
        {"keep", .flag = &recipe.keep, .help = "keep the mesh and its map, for sh-diag"},
        {"signal", .argument = "A,B", .texts = &signals, .since = 1,
         .help = "expand these signals too; curvature is built in"},
        {0},
    };
    const Command command = {
        .name = "sh-coef",
        .summary = "Expand each centred map in spherical harmonics, in both models.",
        .example = "sh-confmap m.off | sh-center | sh-coef -L 12 > m.shs",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    recipe.signals = cli_signal_names(&cli, &signals);
    return cli_filter(&cli, stage_coef, &recipe);
}
