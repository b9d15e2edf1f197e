#include "cmd/invariants/table.h"
#include "form/expansion.h"

enum { WIDE_VALUE, WIDE_NORMALIZED };

int main(int argc, char **argv) {
    SetRequest request = {.model = MODEL_RADIAL, .options = INVARIANT_DEFAULTS};
    int scale = SCALE_NONE, content = WIDE_VALUE, gauge = GAUGE_SUP;
    int seed = (int)request.options.seed;
    bool wide = false;
    const char *sets = "core,power,complete";
    const Option options[] = {
        OPTION_MODEL(&request.model, "radial"),
        OPTION_SCALE(&scale),
        {"set", .argument = "A,B", .text = &sets,
         .help = "the sets, in the order of their rows [core,power,complete]"},
        {"signal", .argument = "A,B", .text = &request.signals, .since = 1,
         .help = "add these signals' sizes and, with complete, their joint invariants"},
        {"wide", .argument = "value|normalized", .flag = &wide, .choice = &content,
         .help = "one row for each shape, one column for each invariant"},
        OPTION_PRECISION(&request.options.precision),
        {"gauge", .argument = "sup|smooth", .choice = &gauge,
         .help = "the weighted gauge of the normalized values [sup]"},
        {"gauge-all", .flag = &request.options.gauge_all,
         .help = "normalize the complete set by the gauge too, not by cosines"},
        {"noise", .argument = "X", .real = &request.options.noise, .max = 1,
         .help = "normalize to 0 what a relative error X could change in sign [1e-9]"},
        {"gap", .argument = "X", .real = &request.options.gap, .min = 1e-12, .max = 0.1,
         .help = "the relative gap below which a frame is degenerate [1e-6]"},
        OPTION_SEED(&seed),
        {0},
    };
    const Command command = {
        .name = "sh-invariants",
        .summary = "Tabulate the rotation invariants of each shape's coefficients or forms.\n"
                   "Sets: core power bispectrum frame monomials complete projected maxfilter "
                   "measures features",
        .example = "sh-confmap m.off | sh-center | sh-coef -L 6 | sh-invariants",
        .options = options,
        .traits = WRITES_TABLE | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    request.scale = (Scale)scale;
    request.normalized = content == WIDE_NORMALIZED;
    request.options.gauge = (Gauge)gauge;
    request.options.seed = (uint64_t)seed;
    if (wide)
        request.options.max_monomials = MAX_WIDE_MONOMIALS;
    Error err;
    if (!request_choose_sets(&request, sets, &err))
        cli_usage_error(&cli, "%s", err.message);
    if (request.options.precision != DOUBLE_PRECISION && request_has(&request, SET_MAXFILTER))
        cli_usage_error(&cli,
                        "the set maxfilter comes from a search in doubles: leave out --precision");
    invariant_table_write(&request, wide, &cli);
    return cli_finish(&cli);
}
