#include "cmd/invariants/table.h"
#include "form/expansion.h"

// A wide table keeps each column's name in memory.
enum { MAX_WIDE_MONOMIALS = 100000 };

int main(int argc, char **argv) {
    InvariantTable table = {.model = MODEL_RADIAL, .options = INVARIANT_DEFAULTS};
    int scale = SCALE_NONE, content = WIDE_VALUE, gauge = GAUGE_SUP;
    int seed = (int)table.options.seed;
    const char *sets = "core,power,complete";
    const Option options[] = {
        OPTION_MODEL(&table.model, "radial"),
        OPTION_SCALE(&scale),
        {"set", .argument = "A,B", .text = &sets,
         .help = "the sets, in the order of their rows [core,power,complete]"},
        {"wide", .argument = "value|normalized", .flag = &table.wide, .choice = &content,
         .help = "one row for each shape, one column for each invariant"},
        OPTION_PRECISION(&table.options.precision),
        {"gauge", .argument = "sup|smooth", .choice = &gauge,
         .help = "the weighted gauge of the normalized values [sup]"},
        {"gauge-all", .flag = &table.options.gauge_all,
         .help = "normalize the complete set by the gauge too, not by cosines"},
        {"noise", .argument = "X", .real = &table.options.noise, .max = 1,
         .help = "normalize to 0 what a relative error X could change in sign [1e-9]"},
        {"gap", .argument = "X", .real = &table.options.gap, .min = 1e-12, .max = 0.1,
         .help = "the relative gap below which a frame is degenerate [1e-6]"},
        OPTION_SEED(&seed),
        {0},
    };
    const Command command = {
        .name = "sh-invariants",
        .summary = "Tabulate the rotation invariants of each shape's coefficients or forms.\n"
                   "Sets: core power bispectrum frame monomials complete projected maxfilter",
        .example = "sh-confmap m.off | sh-center | sh-coef -L 6 | sh-invariants",
        .options = options,
        .traits = WRITES_TABLE | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    table.scale = (Scale)scale;
    table.content = (WideContent)content;
    table.options.gauge = (Gauge)gauge;
    table.options.seed = (uint64_t)seed;
    if (table.wide)
        table.options.max_monomials = MAX_WIDE_MONOMIALS;
    Error err;
    if (!invariant_table_choose_sets(&table, sets, &err))
        cli_usage_error(&cli, "%s", err.message);
    if (table.options.precision != DOUBLE_PRECISION && invariant_table_has(&table, SET_MAXFILTER))
        cli_usage_error(&cli,
                        "the set maxfilter comes from a search in doubles: leave out --precision");
    invariant_table_write(&table, &cli);
    return cli_finish(&cli);
}
