#include "draw/figures.h"
#include "draw/render.h"

#include <string.h>

enum { TILE_WIDTH = 150, PICTURE_HEIGHT = 100, TILE_HEIGHT = 140, GAP = 6, CAUSE_LINES = 5 };

#define FONT_NAME ((Font){11, COLOR_INK, ALIGN_CENTER, .room = TILE_WIDTH - 6})

// A thumbnail is the shape's length, as a double, and then a PNG.
bool thumbnail_make(Buffer *thumbnail, const Mesh *mesh, const double *values, const Look *look,
                    Error *err) {
    SCOPED_POOL(scratch);
    View view;
    Image image;
    Paint paint = {0};
    int count = mesh->vertex_count;
    if (!view_find(&view, mesh, look, err) ||
        (values && !paint_numbers(&paint, values, count, look_signal_scale(look, values, count),
                                  scratch, err)))
        return false;
    double scale = look->zoom * view_fit(view, TILE_WIDTH - 14, PICTURE_HEIGHT - 8);
    if (!image_init(&image, look_pixels(look, TILE_WIDTH), look_pixels(look, PICTURE_HEIGHT),
                    scratch) ||
        !render_image(&image, mesh, &paint, view, scale))
        return out_of_memory(err);
    buffer_add(thumbnail, &view.size.x, sizeof view.size.x);
    image_pack(&image, thumbnail);
    return buffer_ok(thumbnail, err);
}

// The start of the message, broken at spaces; an SVG shows all of it on hover.
static void draw_cause(Canvas *canvas, Point at, const char *cause) {
    enum { LINE_BYTES = 27 };
    Font font = {9, COLOR_INK, ALIGN_CENTER, .room = TILE_WIDTH - 8, .note = cause};
    for (int line = 1; line <= CAUSE_LINES && *cause; line++, at.y += 12) {
        size_t length = strcspn(cause, " ");
        while (cause[length] && length + 1 + strcspn(cause + length + 1, " ") <= LINE_BYTES)
            length += 1 + strcspn(cause + length + 1, " ");
        canvas_text(canvas, at, font, "%.*s%s", (int)length, cause,
                    line == CAUSE_LINES && cause[length] ? "…" : "");
        cause += cause[length] ? length + 1 : length;
        font.note = NULL;
    }
}

static void draw_failure(Canvas *canvas, Rect box, const char *cause) {
    double middle = rect_middle(box).x;
    canvas_rect(canvas, box, (Pen){.color = color_mix(COLOR_ALERT, COLOR_PAPER, 0.9)});
    canvas_rect(canvas, box, (Pen){COLOR_ALERT, .width = 2});
    canvas_text(canvas, (Point){middle, box.y + 19},
                (Font){13, COLOR_ALERT, ALIGN_CENTER, .bold = true}, "failed");
    draw_cause(canvas, (Point){middle, box.y + 40}, cause);
}

static void draw_tile(Canvas *canvas, Rect box, const Tile *tile, const SharedEnds *ends) {
    Point at = {rect_middle(box).x, box.y + PICTURE_HEIGHT + 12};
    Label size = {""};
    if (tile->error) {
        draw_failure(canvas, box, tile->error);
    } else {
        double length;
        memcpy(&length, tile->thumbnail, sizeof length);
        size = label_length(label_number(length, 3).text, tile->unit);
        canvas_rect(canvas, box, (Pen){COLOR_GRID, .width = 1});
        canvas_packed_image(canvas, (Rect){box.x, box.y + 2, box.width, PICTURE_HEIGHT},
                            tile->thumbnail + sizeof length, tile->thumbnail_size - sizeof length);
    }
    if (tile->warning && !tile->error)
        canvas_text(canvas, (Point){box.x + 6, box.y + 11},
                    (Font){13, COLOR_ALERT, .bold = true, .note = tile->warning}, "!");
    page_name(canvas, at, FONT_NAME, tile->name, ends);
    at.y += 16;
    canvas_text(canvas, at, (Font){10, COLOR_MUTED, ALIGN_CENTER, .room = TILE_WIDTH - 6}, "%s%s%s",
                tile->group ? tile->group : "", tile->group && *size.text ? " · " : "", size.text);
}

static Label describe_colors(const Look *look, const char *signal) {
    if (!signal)
        return (Label){""};
    return label_of(" · coloured by %.60s%s", signal,
                    look->has_range ? "" : ", each over its own range");
}

bool contact_sheet(Canvas *canvas, const Tile *tiles, int count, const char *signal, Error *err) {
    SCOPED_POOL(scratch);
    const Look *look = &canvas->look;
    const char **names = POOL_RAW(scratch, const char *, count);
    if (!names)
        return out_of_memory(err);
    int failed = 0, warned = 0;
    for (int i = 0; i < count; i++) {
        names[i] = tiles[i].name;
        failed += tiles[i].error != NULL;
        warned += tiles[i].warning && !tiles[i].error;
    }
    SharedEnds ends = shared_ends(canvas, FONT_NAME, names, count);
    int columns = (int)fmax(4, ceil(sqrt(1.3 * count))), rows = (count + columns - 1) / columns;
    Label title = failed ? label_of("%d shape%s, %d failed", count, plural(count), failed)
                         : label_of("%d shape%s", count, plural(count));
    Label details = label_of("Scaled to fit; widths below%s%s%s", warned ? " · ! warning" : "",
                             describe_colors(look, signal).text, ends.remark.text);
    bool has_key = signal && look->has_range;
    double right = MARGIN + columns * (TILE_WIDTH + GAP) - GAP,
           height = rows * (TILE_HEIGHT + GAP) - GAP;
    page_begin(canvas, right + (has_key ? COLOR_BAR_ROOM : 0) + MARGIN, HEADER + height + MARGIN,
               title.text, details.text);
    if (has_key) {
        ColorScale scale = look_signal_scale(look, NULL, 0);
        page_color_bar(canvas, (Point){right + 16, HEADER + 8}, fmin(height - 16, 320), scale,
                       false, signal);
    }
    for (int i = 0; i < count; i++) {
        int row = i / columns, column = i % columns;
        Rect box = {MARGIN + column * (TILE_WIDTH + GAP), HEADER + row * (TILE_HEIGHT + GAP),
                    TILE_WIDTH, TILE_HEIGHT};
        draw_tile(canvas, box, &tiles[i], &ends);
    }
    return true;
}
