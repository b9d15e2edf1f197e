#include "draw/figures.h"
#include "draw/flat.h"
#include "draw/view_grid.h"

enum { LEGEND_ROW = 19, LEGEND_KEY = 20, LONGEST_NAME = 220, FLAT_HEIGHT = 420 };

// Far below any level that is asked for, and still in the range of a float's digits.
#define LEAST_P 1e-30

static Color paint_by_part(const Paint *paint, Vec3 value) {
    (void)paint;
    return color_of_part((int)lround(value.x));
}

// The least p has the brightest colour. Unless the range is fixed, it spans whole decades.
static bool decades_paint(Paint *paint, const Overlay *overlay, int count, const Look *look,
                          Pool *pool, Error *err) {
    double *decades = POOL_RAW(pool, double, count), least = log10(overlay->alpha);
    if (!decades)
        return out_of_memory(err);
    for (int v = 0; v < count; v++) {
        double p = overlay->values[v];
        decades[v] = isnan(p) ? NAN : log10(fmax(p, LEAST_P));
        least = p > 0 ? fmin(least, decades[v]) : least;
    }
    double from = look->has_range ? log10(look->high) : 0;
    double to = look->has_range ? log10(look->low) : fmin(floor(least + 1e-9), -1);
    ColorScale scale = color_scale_between(RAMP_SEQUENTIAL, from, to, decades, count);
    return paint_numbers(paint, decades, count, scale, pool, err);
}

static bool values_paint(Paint *paint, const Overlay *overlay, int count, const Look *look,
                         Pool *pool, Error *err) {
    if (overlay->kind == OVERLAY_P)
        return decades_paint(paint, overlay, count, look, pool, err);
    ColorScale scale =
        overlay->kind == OVERLAY_SIGNAL
            ? look_signal_scale(look, overlay->values, count)
            : look_color_scale(look, overlay->values, count, overlay->kind == OVERLAY_DIFFERENCE);
    if (!paint_numbers(paint, overlay->values, count, scale, pool, err))
        return false;
    if (overlay->kind == OVERLAY_PARTS)
        paint->color = paint_by_part;
    return true;
}

// The outline follows the zeros of value.y. p spans decades, so its logarithm is interpolated.
static void add_outline(Paint *paint, const Overlay *overlay, int count, const Look *look) {
    paint->outline_width = 1.5 * look->zoom;
    for (int v = 0; v < count; v++)
        paint->values[v].y =
            isnan(overlay->p[v]) ? 1 : log(fmax(overlay->p[v], 1e-9) / overlay->alpha);
}

static double key_width(Canvas *canvas, const Overlay *overlay) {
    if (overlay->kind != OVERLAY_PARTS)
        return COLOR_BAR_ROOM;
    double widest = 0;
    for (int i = 0; i < overlay->part_count; i++)
        widest = fmax(widest, canvas_text_width(canvas, FONT_LABEL(ALIGN_LEFT), overlay->parts[i]));
    return overlay->part_count ? 16 + LEGEND_KEY + fmin(ceil(widest) + 1, LONGEST_NAME) : 0;
}

static void draw_legend(Canvas *canvas, Point at, const Overlay *overlay) {
    Font font = FONT_LABEL(ALIGN_LEFT);
    font.room = LONGEST_NAME;
    for (int i = 0; i < overlay->part_count; i++, at.y += LEGEND_ROW) {
        canvas_rect(canvas, (Rect){at.x, at.y, 13, 13}, (Pen){.color = color_of_part(i)});
        canvas_text(canvas, (Point){at.x + LEGEND_KEY, at.y + 6.5}, font, "%s", overlay->parts[i]);
    }
}

// On a bar of p, a line like the outline marks its level.
static void draw_color_bar(Canvas *canvas, Point at, double height, ColorScale scale,
                           const Overlay *overlay) {
    page_color_bar(canvas, at, height, scale, overlay->kind == OVERLAY_P, overlay->caption);
    if (overlay->kind != OVERLAY_P)
        return;
    double share = (scale.high - log10(overlay->alpha)) / (scale.high - scale.low);
    Point left = {at.x, at.y + share * height}, right = {at.x + COLOR_BAR_WIDTH, left.y};
    if (share >= 0 && share <= 1) {
        canvas_line(canvas, left, right, (Pen){COLOR_PAPER, .width = 3.5});
        canvas_line(canvas, left, right, (Pen){COLOR_INK, .width = 1.5});
    }
}

bool mesh_figure(Canvas *canvas, const char *title, const char *details, const Mesh *mesh,
                 const Overlay *overlay, bool is_scene, Error *err) {
    SCOPED_POOL(scratch);
    const Look *look = &canvas->look;
    Paint paint = {0};
    Views views;
    if (!views_find(&views, mesh, look, err) ||
        (overlay && !values_paint(&paint, overlay, mesh->vertex_count, look, scratch, err)))
        return false;
    if (overlay && overlay->p)
        add_outline(&paint, overlay, mesh->vertex_count, look);
    ViewGrid grid =
        view_grid_fit(&views, views.count == 1 ? 640 : 900, views.count < 3 ? 400 : 260);
    grid.divided = is_scene;
    double right = MARGIN + grid.width, key_height = 0;
    if (overlay && overlay->kind == OVERLAY_PARTS)
        key_height = overlay->part_count * LEGEND_ROW;
    else if (overlay)
        key_height = fmin(fmax(grid.height - 24, 160), 320);
    double bottom = HEADER + fmax(grid.height, key_height + 8);
    page_begin(canvas, right + (overlay ? key_width(canvas, overlay) : 0) + MARGIN,
               bottom + 16 + MARGIN, title, details);
    view_grid_draw(canvas, (Point){MARGIN, HEADER}, &grid, mesh, &paint);
    page_scale_bar(canvas, (Point){MARGIN, bottom + 12}, grid.scale);
    Point key = {right + 16, HEADER + 8};
    if (overlay && overlay->kind == OVERLAY_PARTS)
        draw_legend(canvas, key, overlay);
    else if (overlay)
        draw_color_bar(canvas, key, key_height, paint.scale, overlay);
    return true;
}

bool flat_figure(Canvas *canvas, const char *title, const char *details, const Mesh *mesh,
                 const Vec3 *sphere, const Overlay *overlay, Error *err) {
    SCOPED_POOL(scratch);
    Paint paint;
    Mesh turned;
    if (!values_paint(&paint, overlay, mesh->vertex_count, &canvas->look, scratch, err) ||
        !mesh_copy(&turned, mesh, scratch, err))
        return false;
    if (overlay->p)
        add_outline(&paint, overlay, mesh->vertex_count, &canvas->look);
    Mat3 turn = view_of_sphere(view_around(MAT3_IDENTITY, mesh, 1), mesh, sphere).turn;
    for (int v = 0; v < mesh->vertex_count; v++)
        turned.points[v] = mat3_apply(turn, sphere[v]);
    Rect box = {MARGIN, HEADER + 8, 2 * FLAT_HEIGHT, FLAT_HEIGHT};
    double right = box.x + box.width + 24;
    page_begin(canvas, right + COLOR_BAR_ROOM + MARGIN, box.y + box.height + 20 + MARGIN, title,
               details);
    flat_draw(canvas, box, &turned, &paint);
    draw_color_bar(canvas, (Point){right, box.y + 50}, FLAT_HEIGHT - 100, paint.scale, overlay);
    return true;
}
