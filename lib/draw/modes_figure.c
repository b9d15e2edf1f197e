#include "draw/figures.h"
#include "draw/render.h"
#include "mesh/mesh.h"

enum { ROW_LABEL = 96, COLUMN_LABEL = 22, CELL_WIDTH = 260, PADDING = 12 };

// NULL if there is none, or if the others cannot be compared with it vertex by vertex.
static const Mesh *find_mean(const ModeStep *steps, const Mesh *meshes, int count) {
    const Mesh *mean = NULL;
    for (int i = count - 1; i >= 0; i--) {
        if (meshes[i].vertex_count != meshes[0].vertex_count)
            return NULL;
        if (steps[i].deviations == 0)
            mean = &meshes[i];
    }
    return mean;
}

// The values of all the meshes, one after another.
static bool displacement_paint(Paint *paint, const ModeStep *steps, const Mesh *mean,
                               const Mesh *meshes, int count, const Look *look, Pool *pool,
                               Error *err) {
    size_t vertices = mean->vertex_count;
    Vec3 *normals = POOL_RAW(pool, Vec3, vertices);
    double *outward = pool_raw(pool, count, vertices * sizeof(double));
    if (!normals || !outward)
        return out_of_memory(err);
    mesh_vertex_normals(mean, normals);
    for (int i = 0; i < count; i++)
        for (size_t v = 0; v < vertices; v++)
            outward[i * vertices + v] =
                steps->signal
                    ? steps[i].signal[v] - steps[mean - meshes].signal[v]
                    : vec3_dot(vec3_sub(meshes[i].points[v], mean->points[v]), normals[v]);
    long total = (long)vertices * count;
    return paint_numbers(paint, outward, total, look_color_scale(look, outward, total, true), pool,
                         err);
}

// Views, one above the other.
typedef struct {
    Views views;
    double scale, heights[MAX_VIEWS], height;
} Cell;

static void fit_cell(Cell *cell, const Mesh *meshes, int count) {
    Views *views = &cell->views;
    cell->scale = INFINITY;
    for (int k = 0; k < views->count; k++) {
        views->items[k] = view_around(views->items[k].turn, meshes, count);
        cell->scale = fmin(cell->scale, view_fit(views->items[k], CELL_WIDTH - 2 * PADDING, 130));
    }
    cell->height = COLUMN_LABEL + PADDING;
    for (int k = 0; k < views->count; k++) {
        cell->heights[k] = ceil(cell->scale * views->items[k].size.y) + PADDING;
        cell->height += cell->heights[k];
    }
}

static Label describe_views(const Views *views) {
    Label label = label_of("Each with its share of the variance · views: %s", views->from[0].name);
    for (int k = 1; k < views->count; k++)
        label = label_of("%.200s, %s", label.text, views->from[k].name);
    return label;
}

static void draw_cell(Canvas *canvas, Point at, const Cell *cell, ModeStep step, const Mesh *mesh,
                      const Paint *paint) {
    Label label = step.deviations == 0 ? label_of("mean")
                                       : label_of("%s%s SD", step.deviations > 0 ? "+" : "",
                                                  label_number(step.deviations, 3).text);
    canvas_text(canvas, (Point){at.x + CELL_WIDTH / 2.0, at.y + 14}, FONT_SMALL(ALIGN_CENTER), "%s",
                label.text);
    at.y += COLUMN_LABEL;
    for (int k = 0; k < cell->views.count; at.y += cell->heights[k++])
        render_view(canvas, (Rect){at.x, at.y, CELL_WIDTH, cell->heights[k]}, mesh, paint,
                    cell->views.items[k], cell->scale);
}

static void draw_row_label(Canvas *canvas, Rect row, ModeStep step) {
    Point at = {row.x, rect_middle(row).y - 9};
    canvas_line(canvas, (Point){row.x, row.y}, (Point){row.x + row.width, row.y},
                (Pen){COLOR_GRID, .width = 1});
    canvas_text(canvas, at, (Font){13, COLOR_INK, .bold = true}, "Mode %d", step.mode);
    canvas_text(canvas, (Point){at.x, at.y + 18}, FONT_SMALL(ALIGN_LEFT), "%.1f%%",
                100 * step.explained);
}

bool modes_figure(Canvas *canvas, const ModeStep *steps, const Mesh *meshes, int count,
                  Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mean = find_mean(steps, meshes, count);
    Paint paint = {0};
    const Look *look = &canvas->look;
    Cell cell;
    if (!views_find(&cell.views, mean ? mean : meshes, look, err) ||
        (mean && !displacement_paint(&paint, steps, mean, meshes, count, look, scratch, err)))
        return false;
    if (look->viewpoint_count == 0)
        cell.views.count = 2;
    fit_cell(&cell, meshes, count);
    int rows = 0, columns = 2;
    for (int i = 0, column = 0; i < count; i++) {
        column = i > 0 && steps[i].mode == steps[i - 1].mode ? column + 1 : 0;
        rows += column == 0;
        columns = column < columns ? columns : column + 1;
    }
    Rect row = {MARGIN, HEADER - cell.height, ROW_LABEL + columns * CELL_WIDTH, cell.height};
    double bottom = HEADER + rows * cell.height;
    page_begin(canvas, row.width + COLOR_BAR_ROOM + 2 * MARGIN,
               fmax(bottom, HEADER + 200) + 16 + MARGIN, "Modes of variation",
               describe_views(&cell.views).text);
    Point at = {0};
    for (int i = 0; i < count; i++, at.x += CELL_WIDTH) {
        if (i == 0 || steps[i].mode != steps[i - 1].mode) {
            row.y += row.height;
            at = (Point){row.x + ROW_LABEL, row.y};
            draw_row_label(canvas, row, steps[i]);
        }
        draw_cell(canvas, at, &cell, steps[i], &meshes[i], &paint);
        if (mean)
            paint.values += mean->vertex_count;
    }
    page_scale_bar(canvas, (Point){MARGIN, bottom + 12}, cell.scale);
    Label caption = steps->signal ? label_of("signal, less the mean")
                                  : label_with_unit(look, "outward from the mean");
    if (mean)
        page_color_bar(canvas, (Point){MARGIN + row.width + 16, HEADER + 8},
                       fmin(fmax(bottom - HEADER - 16, 200), 320), paint.scale, false,
                       caption.text);
    return true;
}
