#include "cmd/binform/tables.h"
#include "cmd/common/loop.h"
#include "form/expansion.h"
#include "stage/stages.h"

enum { NOT_GIVEN = -1, TABLE_FORMS, TABLE_AXES };

int main(int argc, char **argv) {
    BinformSettings settings = {0};
    int table = NOT_GIVEN;
    Model model = NULL;
    const Option options[] = {
        {"inverse", .flag = &settings.inverse, .help = "turn forms back into coefficients"},
        {"table", .argument = "forms|axes", .choice = &table,
         .help = "print the forms, or their Maxwell axes, as a table"},
        {"model", .argument = "radial|coord", .model = &model,
         .help = "the model of --table forms [radial]"},
        OPTION_PRECISION(&settings.precision),
        {0},
    };
    const Command command = {
        .name = "sh-binform",
        .summary = "Turn each band of harmonic coefficients into a binary form.",
        .example = "sh-confmap m.off | sh-center | sh-coef | sh-binform --table axes",
        .options = options,
        .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (table == NOT_GIVEN && (cli.json || model))
        cli_usage_error(&cli, "--json and --model are for --table; the stream keeps both models");
    if (table == NOT_GIVEN)
        return cli_filter(&cli, stage_binform, &settings);
    if (settings.inverse)
        cli_usage_error(&cli, "--inverse and --table exclude each other");
    if (table == TABLE_AXES && model == MODEL_COORD)
        cli_usage_error(&cli, "Maxwell axes are defined for the radial model only");
    if (table == TABLE_AXES)
        write_axis_table(&cli, settings.precision);
    else
        write_form_table(&cli, model ? model : MODEL_RADIAL, settings.precision);
    return cli_finish(&cli);
}
