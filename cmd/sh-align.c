#include "cmd/align/align.h"
#include "cmd/common/pose_option.h"

static Cli cli;
static AlignSettings settings = {.model = MODEL_COORD, .blend = -1};
static int pose = POSE_ANY, scale = SCALE_NONE;

static const Option options[] = {
    OPTION_POSE(&pose),
    {"by", .argument = "COLUMN", .text = &settings.by, .since = 1,
     .help = "align to a mean for each value of COLUMN, such as label"},
    {"together", .argument = "COLUMN", .text = &settings.together, .since = 1,
     .help = "with --by: shapes that share a value of COLUMN move as one"},
    {"keep-case", .flag = &settings.keep_case, .since = 1,
     .help = "keep apart values that differ only in letter case"},
    {"either-hand", .flag = &settings.rule.either_hand, .since = 1,
     .help = "take the mirror image where that is closer"},
    {"against", .argument = "FILE", .text = &settings.against,
     .help = "rotate onto the one shape in FILE [the shapes' own mean]"},
    {"blend", .argument = "W", .real = &settings.blend, .max = 1,
     .help = "then move each shape the share W of the way there, from 0 to 1"},
    {"table", .flag = &settings.table, .since = 1,
     .help = "print each shape's distance and rotation in place of records"},
    // Not that of WRITES_TABLE, which is as old as --jobs.
    {"json", .flag = &cli.json, .since = 1, .help = "write that table as JSON Lines"},
    OPTION_MODEL(&settings.model, "coord"),
    OPTION_SCALE(&scale),
    {0},
};

static const Command command = {
    .name = "sh-align",
    .summary = "Rotate coefficients into one pose: that of a reference, or of their own mean.",
    .example = "sh-align --pose near --by label shapes.shs > aligned.shs",
    .options = options,
    .traits = WRITES_STREAM | PARALLEL,
};

static void check_usage(void) {
    Error err;
    if (settings.together && !settings.by)
        cli_usage_error(&cli, "--together needs --by, to tell which shapes of two subjects match");
    if (settings.together && scale != SCALE_NONE)
        cli_usage_error(&cli, "--scale moves each shape to the origin, so it undoes --together");
    if (!rule_suits_model(settings.rule, settings.model, &err))
        cli_usage_error(&cli, "%s", err.message);
    if (cli.json && !settings.table)
        cli_usage_error(&cli, "--json is for --table");
    if (settings.table && settings.blend >= 0)
        cli_usage_error(&cli, "--table prints no shapes, so there are none to --blend");
}

int main(int argc, char **argv) {
    cli_start(&cli, &command, argc, argv);
    settings.scale = scale;
    settings.rule.pose = pose;
    settings.rule.together = settings.together != NULL;
    check_usage();
    if (settings.against && !settings.by)
        return align_each(&cli, &settings);
    align_all(&cli, &settings);
    return cli_finish(&cli);
}
