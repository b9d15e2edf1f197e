#include "draw/figures.h"

// Sides of a cell: the largest, and the least that hold a number and a name.
enum { LARGEST_CELL = 56, NUMBERED_CELL = 38, NAMED_CELL = 8 };
enum { USUAL_SIDE = 560, LARGEST_SIDE = 2800, NAME_ROOM = 170 };

// The names along one side.
typedef struct {
    const char *const *names;
    int count;
    SharedEnds ends;
    double room;
} Margin;

static Margin measure_margin(Canvas *canvas, Font font, const char *const *names, int count) {
    Margin margin = {names, count, .ends = shared_ends(canvas, font, names, count)};
    for (int i = 0; i < count; i++)
        margin.room = fmax(margin.room, page_name_width(canvas, font, names[i], &margin.ends));
    return margin;
}

static void draw_margin(Canvas *canvas, Font font, const Margin *margin, Point first, Point step) {
    int stride = (int)ceil(NAMED_CELL / (step.x + step.y));
    for (int i = 0; i < margin->count; i += stride)
        page_name(canvas, (Point){first.x + i * step.x, first.y + i * step.y}, font,
                  margin->names[i], &margin->ends);
}

// At the page's own resolution, so that no viewer blurs one cell into the next.
static bool draw_cells(Canvas *canvas, Rect box, const NamedMatrix *matrix, ColorScale scale,
                       Error *err) {
    SCOPED_POOL(scratch);
    Image image;
    if (!image_init(&image, look_pixels(&canvas->look, box.width),
                    look_pixels(&canvas->look, box.height), scratch))
        return out_of_memory(err);
    for (long y = 0; y < image.height; y++) {
        const double *row = matrix->values + y * matrix->rows / image.height * matrix->columns;
        for (long x = 0; x < image.width; x++)
            image.pixels[y * image.width + x] =
                opaque_pixel(color_of_value(scale, row[x * matrix->columns / image.width]));
    }
    canvas_image(canvas, box, &image);
    return true;
}

static void draw_numbers(Canvas *canvas, Point first, double cell, const NamedMatrix *matrix,
                         ColorScale scale) {
    for (int row = 0; row < matrix->rows; row++)
        for (int column = 0; column < matrix->columns; column++) {
            double value = matrix->values[row * matrix->columns + column];
            bool dark = color_of_value(scale, value).green < 0.6;
            Font font = {9.5, dark ? COLOR_PAPER : COLOR_INK, .align = ALIGN_CENTER};
            if (isfinite(value))
                canvas_text(canvas, (Point){first.x + column * cell, first.y + row * cell}, font,
                            "%s", label_number(value, fabs(value) < 0.1 ? 2 : 3).text);
        }
}

bool heat_map(Canvas *canvas, const NamedMatrix *matrix, Error *err) {
    long count = (long)matrix->rows * matrix->columns, missing = 0;
    for (long i = 0; i < count; i++)
        missing += isnan(matrix->values[i]) != 0;
    ColorScale scale = look_color_scale(&canvas->look, matrix->values, count, false);
    double longest = fmax(matrix->rows, matrix->columns);
    double cell = fmin(fmax(floor(USUAL_SIDE / longest), NAMED_CELL), LARGEST_CELL);
    cell = fmin(cell, LARGEST_SIDE / longest);

    Font font = {fmin(12, fmax(cell, NAMED_CELL) - 1), COLOR_INK, ALIGN_RIGHT, .room = NAME_ROOM};
    Margin left = measure_margin(canvas, font, matrix->row_names, matrix->rows);
    Margin below = measure_margin(canvas, font, matrix->column_names, matrix->columns);
    Rect box = {ceil(MARGIN + left.room + 6), HEADER, cell * matrix->columns, cell * matrix->rows};
    double bar_height = fmin(fmax(box.height, 160), 400);
    Label details = label_of("%d by %d shapes%s%s", matrix->rows, matrix->columns,
                             missing ? " · grey: no value" : "", left.ends.remark.text);
    page_begin(canvas, box.x + box.width + COLOR_BAR_ROOM + MARGIN,
               HEADER + fmax(box.height + below.room + 6, bar_height) + MARGIN,
               "Distances between shapes", details.text);
    if (!draw_cells(canvas, box, matrix, scale, err))
        return false;
    Point first = {box.x + cell / 2, box.y + cell / 2};
    if (cell >= NUMBERED_CELL)
        draw_numbers(canvas, first, cell, matrix, scale);
    draw_margin(canvas, font, &left, (Point){box.x - 6, first.y}, (Point){0, cell});
    font.upward = true;
    draw_margin(canvas, font, &below, (Point){first.x, box.y + box.height + 6}, (Point){cell, 0});
    // The table does not say whether scaling made its distances pure numbers.
    Label caption =
        canvas->look.unit ? label_with_unit(&canvas->look, "distance") : label_of("distance");
    page_color_bar(canvas, (Point){box.x + box.width + 16, box.y}, bar_height, scale, false,
                   caption.text);
    return true;
}
