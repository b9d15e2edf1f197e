#include "cmd/common/loop.h"
#include "cmd/common/meshing.h"

int main(int argc, char **argv) {
    SCOPED(meshing_clear) Meshing meshing;
    Command command = {
        .name = "sh-mesh",
        .summary = "Make a surface of genus 0 from a label volume or a damaged mesh.",
        .example = "sh-mesh --each --label 17,53 aseg.mgz | sh-confmap > maps.shs",
        .options = meshing.options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    meshing_prepare(&meshing, &command);
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    meshing_start(&meshing, &cli);
    return cli_filter(&cli, meshing_stage, &meshing);
}
