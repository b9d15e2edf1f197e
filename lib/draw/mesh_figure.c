#include "draw/figures.h"
#include "draw/render.h"

// The outline follows the zeros of value.y. p spans decades, so its logarithm is interpolated.
static bool overlay_paint(Paint *paint, const Overlay *overlay, int count, Pool *pool, Error *err) {
    if (!paint_numbers(paint, overlay->values, count, overlay->centered, pool, err))
        return false;
    paint->outlined = overlay->p != NULL;
    for (int v = 0; overlay->p && v < count; v++)
        paint->values[v].y =
            isnan(overlay->p[v]) ? 1 : log(fmax(overlay->p[v], 1e-9) / overlay->alpha);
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
