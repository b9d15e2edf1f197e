#include "base/file.h"
#include "cmd/common/loop.h"
#include "cmd/plot/plot.h"
#include "stream/fields.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    PlotSettings settings; // first, so that gallery_thumbnail finds it
    Gallery gallery;
    size_t good_count;
} Plotting;

// -1 if the path ends in neither suffix.
static int format_by_suffix(const char *path) {
    const char *dot = strrchr(path, '.');
    if (dot && strcasecmp(dot, ".png") == 0)
        return PICTURE_PNG;
    return dot && strcasecmp(dot, ".svg") == 0 ? PICTURE_SVG : -1;
}

// `asked` is --format, or -1. path is NULL for standard output.
static PictureFormat choose_format(Cli *cli, const char *path, int asked) {
    int implied = path ? format_by_suffix(path) : -1;
    if (path && implied < 0 && asked < 0)
        cli_usage_error(cli, "%s ends in neither .png nor .svg: rename it, or give --format", path);
    if (implied >= 0 && asked >= 0 && implied != asked)
        cli_usage_error(cli, "--format contradicts the suffix of %s", path);
    if (implied == PICTURE_SVG || asked == PICTURE_SVG)
        return PICTURE_SVG;
    if (!path && isatty(STDOUT_FILENO))
        cli_usage_error(cli, "will not write a PNG to a terminal: give -o FILE");
    return PICTURE_PNG;
}

static bool gather(Cli *cli, Record *record, const Buffer *thumbnail, void *context) {
    Plotting *plotting = context;
    plotting->good_count += !record_error(record);
    Error err;
    return gallery_add(&plotting->gallery, record, thumbnail, &err) ||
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
    else if (plotting->good_count == 0 && file_exists(path))
        cli_report(cli, STATUS_SHAPE_FAILED,
                   "%s is left as it was, since there is no good shape to draw", path);
    else if (!file_replace(path, picture->data, picture->size, &err))
        cli_fail(cli, STATUS_BROKEN, &err);
}

int main(int argc, char **argv) {
    Plotting plotting = {.settings = {{.zoom = 2}, .alpha = 0.05}};
    PlotSettings *settings = &plotting.settings;
    Look *look = &settings->look;
    const char *path = NULL;
    int format = -1, axes = AXES_PRINCIPAL;
    const Option options[] = {
        {"output", 'o', "FILE", "write FILE.png or FILE.svg [standard output]", .text = &path},
        {"format", .argument = "png|svg", .choice = &format, .help = "where no suffix tells [png]"},
        {"zoom", .argument = "X", .real = &look->zoom, .min = 0.25, .max = 8,
         .help = "image pixels to a pixel of the page [2]"},
        {"title", .argument = "TEXT", .text = &look->title,
         .help = "in place of the picture's own"},
        {"unit", .argument = "TEXT", .text = &look->unit,
         .help = "of the coordinates, such as mm [the shapes' own]"},
        {"axes", .argument = "principal|file", .choice = &axes,
         .help = "the axes that views look along [principal]"},
        OPTION_MODEL(&settings->model, "coord, if there is one"),
        {"color", .argument = "ARRAY", .text = &settings->color,
         .help = "colour one mesh by this vertex array [displacement]"},
        {"alpha", .argument = "P", .real = &settings->alpha, .min = 1e-8, .max = 1,
         .help = "outline where its array p is below P [0.05]"},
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
        .summary = "Draw a mesh, a map, coefficients, a cohort or a table, as PNG or SVG.",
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
    if (path && strstr(path, "%s"))
        cli_usage_error(
            &cli,
            "-o takes no %%s, since all the input makes one picture: run it once for each shape");
    if (path && strcmp(path, "-") == 0)
        path = NULL;
    look->format = choose_format(&cli, path, format);
    look->axes = axes;
    if (cli_each(&cli, &(Loop){.work = gallery_thumbnail, .emit = gather, .context = &plotting}))
        draw(&cli, &plotting, path);
    gallery_clear(&plotting.gallery);
    return cli_finish(&cli);
}
