#include "base/limits.h"
#include "cmd/common/loop.h"
#include "mesh/icosphere.h"
#include "stage/stages.h"

int main(int argc, char **argv) {
    ReconSettings settings = {.degree = -1, .level = -1};
    const Option options[] = {
        {NULL, 'L', "N", "use the bands up to degree N [all]", .integer = &settings.degree,
         .max = MAX_DEGREE},
        {"level", .argument = "K", .integer = &settings.level, .max = ICOSPHERE_MAX_LEVEL,
         .help = "subdivide the icosahedron K times [5, and more above L = 32]"},
        OPTION_MODEL(&settings.model, "coord, if there is one"),
        {0},
    };
    const Command command = {
        .name = "sh-recon",
        .summary = "Rebuild a mesh from each shape's coefficients, in its own place and size.",
        .example = "sh-recon -L 4 shapes.shs | sh-cat -o 'smooth/%s.ply'",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, stage_recon, &settings);
}
