#include "draw/mesh_figure.h"

enum { VIEW_PADDING = 14, CAPTION_HEIGHT = 50, LEAST_COLUMN = 140 };

ViewRow view_row_fit(View view, double width, double max_height) {
    double room = width - 6 * VIEW_PADDING, across = view.size.x, deep = view.size.z;
    double scale = fmin(room / (2 * across + deep), max_height / fmax(view.size.y, deep));
    // Every column needs room for its caption.
    scale =
        fmin(scale, fmin((room - LEAST_COLUMN) / (2 * across), (room - 2 * LEAST_COLUMN) / deep));
    double height = scale * fmax(view.size.y, deep) + VIEW_PADDING + CAPTION_HEIGHT;
    return (ViewRow){view, scale, width, ceil(height)};
}

void view_row_draw(Canvas *canvas, Point top_left, const ViewRow *row, bool opposite,
                   const Mesh *mesh, const Paint *paint) {
    static const char *const captions[][6] = {
        [AXES_PRINCIPAL] = {"broad side", "opposite", "narrow side", "opposite", "end", "opposite"},
        [AXES_FILE] = {"from +z", "from −z", "from +y", "from −y", "from +x", "from −x"},
    };
    double across = fmax(row->scale * row->view.size.x, LEAST_COLUMN);
    double deep = fmax(row->scale * row->view.size.z, LEAST_COLUMN);
    double spare = (row->width - 2 * across - deep) / 3;
    Rect box = {top_left.x, top_left.y, 0, row->height - CAPTION_HEIGHT};
    for (int column = 0; column < 3; column++) {
        Side side = 2 * column + opposite;
        View view = view_from_side(row->view, side);
        box.x += box.width;
        box.width = (column < 2 ? across : deep) + spare;
        render_view(canvas, box, mesh, paint, view, row->scale);
        Point under = {rect_middle(box).x, box.y + box.height + CAPTION_HEIGHT / 2.0};
        page_triad(canvas, (Point){under.x - 36, under.y}, view);
        canvas_text(canvas, under, FONT_SMALL(ALIGN_LEFT), "%s", captions[canvas->look.axes][side]);
    }
}

// The outline follows the zeros of value.y. p spans decades, so its logarithm is interpolated.
static bool overlay_paint(Paint *paint, const Overlay *overlay, int count, Pool *pool, Error *err) {
    Vec3 *values = POOL_NEW(pool, Vec3, count);
    if (!values)
        return out_of_memory(err);
    for (int v = 0; v < count; v++) {
        values[v].x = overlay->values[v];
        if (overlay->p)
            values[v].y =
                isnan(overlay->p[v]) ? 1 : log(fmax(overlay->p[v], 1e-9) / overlay->alpha);
    }
    *paint = (Paint){values, .color = paint_by_scale, .outlined = overlay->p != NULL,
                     .scale = color_scale_of(overlay->values, count, overlay->centered)};
    return true;
}

bool mesh_figure(Canvas *canvas, const char *title, const char *details, const Mesh *mesh,
                 const Overlay *overlay, Error *err) {
    SCOPED_POOL(scratch);
    Paint paint = {0};
    View view;
    if (!view_find(&view, mesh, canvas->look.axes, err) ||
        (overlay && !overlay_paint(&paint, overlay, mesh->vertex_count, scratch, err)))
        return false;
    ViewRow row = view_row_fit(view, 900, 260);
    double bottom = HEADER + 2 * row.height, right = MARGIN + row.width;
    page_begin(canvas, right + (overlay ? COLOR_BAR_ROOM : 0) + MARGIN, bottom + 16 + MARGIN, title,
               details);
    view_row_draw(canvas, (Point){MARGIN, HEADER}, &row, false, mesh, &paint);
    view_row_draw(canvas, (Point){MARGIN, HEADER + row.height}, &row, true, mesh, &paint);
    page_scale_bar(canvas, (Point){MARGIN, bottom + 12}, row.scale);
    if (overlay)
        page_color_bar(canvas, (Point){right + 16, HEADER + 8}, fmin(2 * row.height - 16, 320),
                       paint.scale, false, overlay->caption);
    return true;
}
