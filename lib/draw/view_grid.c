#include "draw/view_grid.h"

#include "draw/page.h"

enum { PADDING = 14, COLUMN_GAP = 48, CAPTION_HEIGHT = 50, LEAST_COLUMN = 140 };

// Every column needs room for its caption. Returns their sum.
static double set_column_widths(ViewGrid *grid) {
    double sum = 0;
    for (int column = 0; column < grid->across; column++) {
        double width = LEAST_COLUMN;
        for (int i = column; i < grid->views.count; i += grid->across)
            width = fmax(width, grid->scale * grid->views.items[i].size.x);
        sum += grid->column_widths[column] = width + COLUMN_GAP;
    }
    return sum;
}

ViewGrid view_grid_fit(const Views *views, double width, double max_height) {
    int count = views->count;
    ViewGrid grid = {*views, count < MOST_ACROSS ? count : MOST_ACROSS, .scale = INFINITY};
    if (count == 4)
        grid.across = 2;
    double tallest = 0;
    for (int i = 0; i < count; i++) {
        grid.scale = fmin(grid.scale, view_fit(views->items[i], width, max_height));
        tallest = fmax(tallest, views->items[i].size.y);
    }
    while ((grid.width = set_column_widths(&grid)) > width)
        grid.scale *= 0.99;
    if (grid.across == MOST_ACROSS) {
        for (int column = 0; column < MOST_ACROSS; column++)
            grid.column_widths[column] += (width - grid.width) / MOST_ACROSS;
        grid.width = width;
    }
    int rows = (count + grid.across - 1) / grid.across;
    grid.row_height = ceil(grid.scale * tallest + PADDING + CAPTION_HEIGHT);
    grid.height = rows * grid.row_height;
    return grid;
}

void view_grid_draw(Canvas *canvas, Point top_left, const ViewGrid *grid, const Mesh *mesh,
                    const Paint *paint) {
    Rect box = {.height = grid->row_height - CAPTION_HEIGHT};
    for (int i = 0; i < grid->views.count; i++) {
        int row = i / grid->across, column = i % grid->across;
        View view = grid->views.items[i];
        box.x = column == 0 ? top_left.x : box.x + box.width;
        box.y = top_left.y + row * grid->row_height;
        box.width = grid->column_widths[column];
        if (grid->divided && column > 0)
            canvas_line(canvas, (Point){box.x, box.y}, (Point){box.x, box.y + box.height},
                        (Pen){COLOR_GRID, .width = 1});
        render_view(canvas, box, mesh, paint, view, grid->scale);
        Point under = {rect_middle(box).x, box.y + box.height + CAPTION_HEIGHT / 2.0};
        page_triad(canvas, (Point){under.x - 36, under.y}, view);
        canvas_text(canvas, under, FONT_SMALL(ALIGN_LEFT), "%s", grid->views.from[i].name);
    }
}
