#include "base/limits.h"
#include "draw/diagram.h"
#include "draw/figures.h"
#include "draw/view_grid.h"
#include "form/forms.h"
#include "harm/basis.h"
#include "harm/recon.h"
#include "mesh/icosphere.h"

enum { WIDTH = 900, PANEL_HEIGHT = 330, SPECTRUM_WIDTH = 400, GLOBE_ROOM = 150, GLOBE_RADIUS = 46 };
enum { GLOBES = 6, GLOBES_ACROSS = 3 };

// A band below this share of the radial norm is error of quadrature, and has no axes.
static const double VANISHING_BAND = 1e-6;
// How far an axis sticks out of its globe, in radii.
static const double AXIS_REACH = 1.35;

// The radial model of a rebuilt surface, up to that degree, by the vertex rule on its sphere.
static bool radial_of_surface(Coef *radial, const Mesh *surface, const Mesh *sphere, int degree,
                              Pool *pool, Error *err) {
    double y[(GLOBES + 1) * (GLOBES + 1)], mean = 0;
    double *weights = POOL_RAW(pool, double, sphere->vertex_count);
    if (!weights)
        return out_of_memory(err);
    if (!coef_init(radial, MODEL_RADIAL, degree, pool, err))
        return false;
    mesh_vertex_weights(sphere, weights);
    for (int v = 0; v < sphere->vertex_count; v++)
        mean += weights[v] * vec3_norm(surface->points[v]);
    // Taking the mean out first keeps the rule's error in it from leaking into higher bands.
    for (int v = 0; v < sphere->vertex_count; v++) {
        basis_evaluate(degree, sphere->points[v], y);
        for (int i = 1; i < harmonic_count(degree); i++)
            radial->values[i] += weights[v] * (vec3_norm(surface->points[v]) - mean) * y[i];
    }
    radial->values[0] = mean;
    return true;
}

static void draw_spectrum(Canvas *canvas, Rect box, const Coef *shown, const Coef *other) {
    const Coef *models[] = {shown, other};
    const char *names[2];
    Mark marks[2 * (MAX_DEGREE + 1)];
    Label caption = label_with_unit(&canvas->look, "norm of the band");
    Diagram diagram = {marks,
                       0,
                       names,
                       other ? 2 : 1,
                       {"degree l", .whole = true},
                       {caption.text, .logarithmic = true},
                       .joined = true};
    for (int series = 0; series < diagram.series_count; series++) {
        const Coef *coef = models[series];
        names[series] = coef->model->title;
        for (int l = coef->model->first_band; l <= coef->degree; l++)
            marks[diagram.mark_count++] = (Mark){l, coef_band_norm(coef, l, l), .series = series};
    }
    diagram_draw(canvas, box, &diagram);
    diagram_legend(canvas, (Rect){box.x + box.width - 105, box.y - 36, 105, 34}, &diagram);
}

static Point on_globe(Point center, Vec3 direction, double radii) {
    return (Point){center.x + GLOBE_RADIUS * radii * direction.x,
                   center.y - GLOBE_RADIUS * radii * direction.y};
}

static bool band_paint(Paint *paint, const Coef *radial, int l, const Mesh *sphere, Pool *pool,
                       Error *err) {
    Coef band;
    double *heights = POOL_RAW(pool, double, sphere->vertex_count);
    if (!heights)
        return out_of_memory(err);
    if (!coef_copy(&band, radial, l, pool, err))
        return false;
    for (int i = 0; i < harmonic_index(l, -l); i++)
        band.values[i] = 0;
    return basis_synthesize(&band, sphere->points, sphere->vertex_count, heights, err) &&
           paint_numbers(paint, heights, sphere->vertex_count,
                         color_scale_of(heights, sphere->vertex_count, true), pool, err);
}

// The band on its sphere, pierced by its axes.
static bool draw_globe(Canvas *canvas, Rect box, const Coef *radial, int l, const Mesh *sphere,
                       View view, Error *err) {
    SCOPED_POOL(scratch);
    Point center = rect_middle(box);
    Vec3 axes[GLOBES];
    Paint paint = {0};
    bool present = coef_band_norm(radial, l, l) > VANISHING_BAND * coef_norm(radial);
    int count = present && maxwell_axes(coef_band(radial, 0, l), l, axes) ? l : 0;
    if (count && !band_paint(&paint, radial, l, sphere, scratch, err))
        return false;
    for (int k = 0; k < count; k++) {
        axes[k] = mat3_apply(view.turn, axes[k]);
        axes[k] = vec3_scale(axes[k], axes[k].z < 0 ? -1 : 1);
        canvas_line(canvas, center, on_globe(center, axes[k], -AXIS_REACH),
                    (Pen){COLOR_MUTED, .width = 1.5});
    }
    render_view(canvas, box, sphere, &paint, view, GLOBE_RADIUS);
    for (int k = 0; k < count; k++) {
        Point foot = on_globe(center, axes[k], 1);
        double exit = fmin(AXIS_REACH, 1 / hypot(axes[k].x, axes[k].y));
        canvas_line(canvas, on_globe(center, axes[k], -exit), foot, (Pen){COLOR_MUTED, 0.75, true});
        canvas_line(canvas, foot, on_globe(center, axes[k], AXIS_REACH),
                    (Pen){COLOR_INK, .width = 2});
        canvas_disc(canvas, foot, 2.75, COLOR_INK);
    }
    canvas_text(canvas, (Point){center.x, box.y + box.height}, FONT_SMALL(ALIGN_CENTER), "l = %d%s",
                l, count ? "" : " vanishes");
    return true;
}

static bool draw_maxwell(Canvas *canvas, Point at, const Coef *radial, const Mesh *sphere,
                         View view, Error *err) {
    for (int l = 1; l <= radial->degree && l <= GLOBES; l++) {
        int row = (l - 1) / GLOBES_ACROSS, column = (l - 1) % GLOBES_ACROSS;
        Rect box = {at.x + column * GLOBE_ROOM, at.y + row * GLOBE_ROOM, GLOBE_ROOM,
                    GLOBE_ROOM - 14};
        if (!draw_globe(canvas, box, radial, l, sphere, view, err))
            return false;
    }
    canvas_text(canvas, (Point){at.x, at.y + 2 * GLOBE_ROOM + 12}, FONT_SMALL(ALIGN_LEFT),
                "Red is outward and blue inward, each band on its own scale");
    return true;
}

bool coef_figure(Canvas *canvas, const char *title, const char *map_kind, const Coef *shown,
                 const Coef *other, Error *err) {
    SCOPED_POOL(scratch);
    int level = recon_level(shown->degree);
    Mesh surface, sphere;
    Views views;
    if (!recon_mesh(&surface, shown, (Vec3){0}, level, scratch, err) ||
        !icosphere(&sphere, level, scratch, err) ||
        !views_find(&views, &surface, &canvas->look, err))
        return false;
    if (canvas->look.viewpoint_count == 0)
        views.count = MOST_ACROSS;
    Coef radial = shown->model == MODEL_RADIAL || !other ? *shown : *other;
    if (radial.model != MODEL_RADIAL &&
        !radial_of_surface(&radial, &surface, &sphere,
                           shown->degree < GLOBES ? shown->degree : GLOBES, scratch, err))
        return false;

    ViewGrid row = view_grid_fit(&views, WIDTH, 220);
    double panels = HEADER + row.height + 52, right = MARGIN + WIDTH - GLOBES_ACROSS * GLOBE_ROOM;
    Label details = label_of("Rebuilt from the %s model at L = %d · %s map", shown->model->title,
                             shown->degree, map_kind);
    page_begin(canvas, WIDTH + 2 * MARGIN, panels + PANEL_HEIGHT + MARGIN, title, details.text);
    view_grid_draw(canvas, (Point){MARGIN, HEADER}, &row, &surface, &(Paint){0});
    page_scale_bar(canvas, (Point){MARGIN, HEADER + row.height + 8}, row.scale);

    const Font heading = {13, COLOR_INK, .bold = true};
    canvas_text(canvas, (Point){MARGIN, panels}, heading, "Power spectrum");
    canvas_text(canvas, (Point){right, panels}, heading, "Maxwell axes of the radial bands");
    draw_spectrum(canvas, (Rect){MARGIN, panels + 22, SPECTRUM_WIDTH, PANEL_HEIGHT - 22}, shown,
                  other);
    return draw_maxwell(canvas, (Point){right, panels + 12}, &radial, &sphere,
                        view_of_sphere(views.items[0], &surface, sphere.points), err);
}
