#include "base/file.h"
#include "cmd/common/loop.h"
#include "cmd/plot/plot.h"
#include "stream/signals.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    PlotSettings settings; // first, so that gallery_thumbnail finds it
    Gallery gallery;
} Plotting;

// -1 if the path ends in none of the suffixes.
static int format_by_suffix(const char *path) {
    static const char *const suffixes[] = {
        [PICTURE_PNG] = ".png", [PICTURE_SVG] = ".svg", [PICTURE_PDF] = ".pdf"};
    const char *dot = strrchr(path, '.');
    for (int format = PICTURE_PNG; dot && format <= PICTURE_PDF; format++)
        if (strcasecmp(dot, suffixes[format]) == 0)
            return format;
    return -1;
}

// `asked` is --format, or -1. path is NULL for standard output.
static PictureFormat choose_format(Cli *cli, const char *path, int asked) {
    int implied = path ? format_by_suffix(path) : -1;
    if (path && implied < 0 && asked < 0)
        cli_usage_error(cli, "%s ends in none of .png, .svg and .pdf: rename it, or give --format",
                        path);
    if (implied >= 0 && asked >= 0 && implied != asked)
        cli_usage_error(cli, "--format contradicts the suffix of %s", path);
    PictureFormat format = implied >= 0 ? implied : asked >= 0 ? asked : PICTURE_PNG;
    if (format != PICTURE_SVG && !path && isatty(STDOUT_FILENO))
        cli_usage_error(cli, "will not write a PNG or a PDF to a terminal: give -o FILE");
    return format;
}

static void parse_look(Cli *cli, PlotSettings *settings, const Texts *views, const char *range) {
    Error err;
    for (int i = 0; i < views->count; i++)
        if (!plot_parse_views(settings, views->items[i], &err))
            cli_usage_error(cli, "%s", err.message);
    if (range && !plot_parse_range(&settings->look, range, &err))
        cli_usage_error(cli, "%s", err.message);
    if (views->count > 0 && settings->axes == AXES_PRINCIPAL)
        cli_usage_error(
            cli, "--view is along the file's or the body's axes; leave out --axes principal");
}

static bool gather(Cli *cli, Record *record, const Buffer *thumbnail, void *context) {
    Plotting *plotting = context;
    Error err;
    return gallery_add(&plotting->gallery, record, thumbnail, &plotting->settings, &err) ||
           cli_fail(cli, STATUS_USAGE, &err);
}

static void draw(Cli *cli, const Plotting *plotting, const char *path) {
    SCOPED(canvas_close) Canvas canvas;
    SCOPED_BUFFER(picture);
    Error err;
    canvas_open(&canvas, plotting->settings.look);
    if (!gallery_draw(&canvas, &plotting->gallery, &plotting->settings, &err) ||
        !canvas_finish(&canvas, picture, &err))
        cli_fail(cli, STATUS_SHAPE_FAILED, &err);
    else if (!path)
        cli_write(cli, picture);
    else if (plotting->gallery.good_count == 0 && file_exists(path))
        cli_report(cli, STATUS_SHAPE_FAILED,
                   "%s is left as it was, since there is no good shape to draw", path);
    else if (!file_replace(path, picture->data, picture->size, &err))
        cli_fail(cli, STATUS_BROKEN, &err);
    if (plotting->gallery.any_scaled && plotting->settings.look.unit)
        cli_report(cli, STATUS_OK,
                   "note: scaled shapes have no unit, so --unit is not shown on them");
}

int main(int argc, char **argv) {
    Plotting plotting = {.settings = {{.zoom = 2}, .axes = -1, .alpha = 0.05}};
    PlotSettings *settings = &plotting.settings;
    Look *look = &settings->look;
    const char *path = NULL, *range = NULL;
    Texts views = {0};
    int format = -1;
    const Option options[] = {
        {"output", 'o', "FILE", "write FILE.png, FILE.svg or FILE.pdf [standard output]",
         .text = &path},
        {"format", .argument = "png|svg|pdf", .choice = &format,
         .help = "where no suffix tells [png]"},
        {"zoom", .argument = "X", .real = &look->zoom, .min = 0.25, .max = 8,
         .help = "image pixels to a pixel of the page [2]"},
        {"title", .argument = "TEXT", .text = &look->title,
         .help = "in place of the picture's own"},
        {"no-heading", .flag = &look->no_heading, .since = 1,
         .help = "leave out the title and the line below it"},
        {"unit", .argument = "TEXT", .text = &look->unit,
         .help = "of the coordinates, such as mm [the shapes' own]"},
        {"axes", .argument = "principal|file|anatomical", .choice = &settings->axes,
         .help = "what views look along [anatomical if known, else principal]"},
        {"view", .argument = "SIDES", .texts = &views, .since = 1,
         .help = "look from these, such as left,superior or +x or 30,20"},
        {"scene", .flag = &settings->scene, .since = 1,
         .help = "draw all the shapes together, where they lie"},
        OPTION_MODEL(&settings->model, "coord, if there is one"),
        {"color", .argument = "ARRAY", .text = &settings->color,
         .help = "colour by this vertex array, or a table's column [displacement]"},
        {"signal", .argument = "NAME", .text = &settings->signal, .since = 1,
         .help = "colour the surface by this signal"},
        {"flat", .flag = &settings->flat, .since = 1,
         .help = "draw the whole sphere in an equal-area projection"},
        {"range", .argument = "LOW,HIGH", .text = &range, .since = 1,
         .help = "fix the ends of the colours [the values' own]"},
        {"outline", .argument = "ARRAY", .text = &settings->outline, .since = 1,
         .help = "the array of p to outline, or none [the one shown, or p]"},
        {"alpha", .argument = "P", .real = &settings->alpha, .min = 1e-8, .max = 1,
         .help = "outline where that is below P [0.05]"},
        {NULL, 'x', "COLUMN", "chart a table, with this column or component across",
         .text = &settings->x},
        {NULL, 'y', "COLUMN", "and this one upward", .text = &settings->y},
        {"by", .argument = "COLUMN", .text = &settings->by,
         .help = "a series for each of its values [group]"},
        {"log", .argument = "none|x|y|xy", .choice = &settings->log,
         .help = "logarithmic axes [none]"},
        {"lines", .flag = &settings->lines, .help = "join the points of each series"},
        {0},
    };
    const Command command = {
        .name = "sh-plot",
        .summary = "Draw a mesh, a map, coefficients, a cohort or a table, as PNG, SVG or PDF.",
        .example = "sh-confmap hippocampus.off | sh-center | sh-plot -o map.png",
        .options = options,
        .traits = PARALLEL,
        .decoder = plot_decode,
        .decoder_context = settings,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (!settings->x != !settings->y)
        cli_usage_error(&cli, "give -x and -y together");
    if (settings->signal && settings->color)
        cli_usage_error(&cli, "give --signal or --color, not both");
    if (settings->flat && (settings->scene || views.count > 0 || settings->axes >= 0))
        cli_usage_error(
            &cli, "--flat shows all sides of one shape; leave out --scene, --view and --axes");
    if (settings->signal &&
        !(settings->color = pool_printf(&cli.pool, SIGNAL_PREFIX "%s", settings->signal))) {
        cli_out_of_memory(&cli);
        return cli_finish(&cli);
    }
    if (path && strstr(path, "%s"))
        cli_usage_error(
            &cli,
            "-o takes no %%s, since all the input makes one picture: run it once for each shape");
    if (path && strcmp(path, "-") == 0)
        path = NULL;
    look->format = choose_format(&cli, path, format);
    parse_look(&cli, settings, &views, range);
    if (cli_each(&cli, &(Loop){.work = gallery_thumbnail, .emit = gather, .context = &plotting}))
        draw(&cli, &plotting, path);
    gallery_clear(&plotting.gallery);
    return cli_finish(&cli);
}
