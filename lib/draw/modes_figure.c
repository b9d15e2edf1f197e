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
static bool displacement_paint(Paint *paint, const Mesh *mean, const Mesh *meshes, int count,
                               Pool *pool, Error *err) {
    size_t vertices = mean->vertex_count;
    Vec3 *normals = POOL_RAW(pool, Vec3, vertices);
    double *outward = pool_raw(pool, count, vertices * sizeof(double));
    if (!normals || !outward)
        return out_of_memory(err);
    mesh_vertex_normals(mean, normals);
    for (int i = 0; i < count; i++)
        for (size_t v = 0; v < vertices; v++)
            outward[i * vertices + v] =
                vec3_dot(vec3_sub(meshes[i].points[v], mean->points[v]), normals[v]);
    return paint_numbers(paint, outward, (long)vertices * count, true, pool, err);
}

// Two views, one above the other.
typedef struct {
    View front, top;
    double scale, front_height, top_height, height;
} Cell;

static Cell fit_cell(View view) {
    Cell cell = {view, .top = view_from_side(view, SIDE_TOP)};
    double room = CELL_WIDTH - 2 * PADDING;
    cell.scale = fmin(view_fit(cell.front, room, 130), view_fit(cell.top, room, 130));
    cell.front_height = ceil(cell.scale * cell.front.size.y) + PADDING;
    cell.top_height = ceil(cell.scale * cell.top.size.y) + PADDING;
    cell.height = COLUMN_LABEL + cell.front_height + cell.top_height + PADDING;
    return cell;
}

static void draw_cell(Canvas *canvas, Point at, const Cell *cell, ModeStep step, const Mesh *mesh,
                      const Paint *paint) {
    Label label = step.deviations == 0 ? label_of("mean")
                                       : label_of("%s%s SD", step.deviations > 0 ? "+" : "",
                                                  label_number(step.deviations, 3).text);
    canvas_text(canvas, (Point){at.x + CELL_WIDTH / 2.0, at.y + 14}, FONT_SMALL(ALIGN_CENTER), "%s",
                label.text);
    Rect front = {at.x, at.y + COLUMN_LABEL, CELL_WIDTH, cell->front_height};
    Rect top = {at.x, front.y + front.height, CELL_WIDTH, cell->top_height};
    render_view(canvas, front, mesh, paint, cell->front, cell->scale);
    render_view(canvas, top, mesh, paint, cell->top, cell->scale);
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
    View view;
    if (!view_find(&view, mean ? mean : meshes, canvas->look.axes, err) ||
        (mean && !displacement_paint(&paint, mean, meshes, count, scratch, err)))
        return false;
    Cell cell = fit_cell(view_around(view.turn, meshes, count));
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
               "Each with its share of the variance, seen from two sides");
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
    if (mean)
        page_color_bar(canvas, (Point){MARGIN + row.width + 16, HEADER + 8},
                       fmin(fmax(bottom - HEADER - 16, 200), 320), paint.scale, false,
                       label_of("outward from the mean (%s)", look_unit(&canvas->look)).text);
    return true;
}
