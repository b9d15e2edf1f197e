#include "cmd/common/loop.h"
#include "stage/stages.h"

int main(int argc, char **argv) {
    const Command command = {
        .name = "sh-center",
        .summary = "Move the conformal barycentre of each spherical map to the origin.",
        .example = "sh-confmap m.off | sh-center | sh-coef",
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, stage_center, NULL);
}
