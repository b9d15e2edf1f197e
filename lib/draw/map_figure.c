#include "draw/figures.h"
#include "draw/render.h"
#include "draw/sample_density.h"
#include "mesh/icosphere.h"
#include "sphere/distortion.h"

enum { CHECKS_PER_SIDE = 6, SURFACE_WIDTH = 290, SPHERE_WIDTH = 180, ROW_HEADING = 24 };

// The colours stop here: beyond it a part of the surface is as good as unseen.
static const double MAX_DECADES = 4;
// The radius of a sample's spot, over the side of the square that it stands for.
static const double SPOT_REACH = 3;

// The two sides of a map. Values belong to the vertices of both, or to the spots of both.
typedef struct {
    Mesh surface, sphere;
    View surface_view, sphere_view;
    Spots surface_spots, sphere_spots;
    int count;
    Vec3 *directions; // on the sphere, in the frame of its view
    Paint decades;    // by the logarithm of the area ratio
    double least, most;
} Sides;

// A cube's six faces, blown up to the sphere in nearly equal squares, with a hue for each.
static Color checkerboard(const Paint *paint, Vec3 u) {
    (void)paint;
    static const int hues[3][2] = {{2, 3}, {5, 6}, {0, 1}};
    int axis = fabs(u.x) > fmax(fabs(u.y), fabs(u.z)) ? 0 : fabs(u.y) > fabs(u.z) ? 1 : 2;
    double height = vec3_at(u, axis), squares = 0;
    for (int k = 1; k < 3; k++)
        squares += floor(atan2(vec3_at(u, (axis + k) % 3), height) * CHECKS_PER_SIDE / (PI / 2));
    return color_mix(color_of_series(hues[axis][height < 0 ? 1 : 0]), COLOR_PAPER,
                     fmod(squares, 2) == 0 ? 0.05 : 0.78);
}

static bool make_spots(Spots *spots, const Vec3 *points, const Samples *samples, double area,
                       Pool *pool, Error *err) {
    double *radii = POOL_RAW(pool, double, samples->count);
    if (!radii)
        return out_of_memory(err);
    for (int i = 0; i < samples->count; i++)
        radii[i] = SPOT_REACH * sqrt(area * fabs(samples->weights[i]));
    *spots = (Spots){samples->count, points, radii};
    return true;
}

static bool measure_samples(Sides *sides, const Samples *samples, double *log_ratio, Pool *pool,
                            Error *err) {
    return icosphere(&sides->sphere, 5, pool, err) &&
           make_spots(&sides->sphere_spots, samples->sphere, samples, 4 * PI, pool, err) &&
           make_spots(&sides->surface_spots, samples->points, samples, mesh_area(&sides->surface),
                      pool, err) &&
           sample_log_density(&sides->surface, sides->surface_view, samples, log_ratio, err);
}

static bool find_sides(Sides *sides, const SphereMap *map, const Samples *samples, const Look *look,
                       Pool *pool, Error *err) {
    int count = samples ? samples->count : map->mesh.vertex_count;
    *sides = (Sides){map->mesh, map->mesh, .count = count, .least = INFINITY, .most = -INFINITY};
    sides->sphere.points = map->sphere;
    if (!view_find(&sides->surface_view, &map->mesh, look, err))
        return false;
    sides->sphere_view = view_of_sphere(sides->surface_view, &map->mesh, map->sphere);

    double *log_ratio = POOL_RAW(pool, double, count);
    sides->directions = POOL_RAW(pool, Vec3, count);
    if (!log_ratio || !sides->directions)
        return out_of_memory(err);
    if (samples ? !measure_samples(sides, samples, log_ratio, pool, err)
                : !map_area_distortion(map, log_ratio, err))
        return false;
    for (int i = 0; i < count; i++) {
        Vec3 direction = samples ? samples->sphere[i] : map->sphere[i];
        sides->directions[i] = mat3_apply(sides->sphere_view.turn, direction);
        log_ratio[i] /= log(10);
        sides->least = fmin(sides->least, log_ratio[i]);
        sides->most = fmax(sides->most, log_ratio[i]);
    }
    double reach = fmin(MAX_DECADES, ceil(fmax(1, fmax(-sides->least, sides->most))));
    ColorScale scale = color_scale_between(RAMP_DIVERGING, -reach, reach, log_ratio, count);
    return paint_numbers(&sides->decades, log_ratio, count, scale, pool, err);
}

// The surface from the front and the back, then the sphere likewise.
static void draw_row(Canvas *canvas, Rect row, const char *heading, const Sides *sides, Paint paint,
                     double scale) {
    canvas_text(canvas, (Point){row.x, row.y + 8}, FONT_LABEL(ALIGN_LEFT), "%s", heading);
    Rect box = {row.x, row.y + ROW_HEADING, 0, row.height - ROW_HEADING};
    for (int column = 0; column < 4; column++) {
        bool on_sphere = column % 2;
        const Spots *spots = on_sphere ? &sides->sphere_spots : &sides->surface_spots;
        View view = on_sphere ? sides->sphere_view : sides->surface_view;
        if (column >= 2)
            view = view_from_back(view);
        box.x += box.width;
        box.width = on_sphere ? SPHERE_WIDTH : SURFACE_WIDTH;
        paint.spots = spots->count ? spots : NULL;
        paint.on_sphere = on_sphere;
        render_view(canvas, box, on_sphere ? &sides->sphere : &sides->surface, &paint, view,
                    on_sphere ? SPHERE_WIDTH / 2.0 - 12 : scale);
    }
}

static Label ratio_label(double decades) {
    return fabs(decades) < 3 ? label_number(pow(10, decades), 2)
                             : label_power_of_ten((int)lround(decades));
}

bool map_figure(Canvas *canvas, const char *title, const char *kind, const SphereMap *map,
                const Samples *samples, Error *err) {
    SCOPED_POOL(scratch);
    Sides sides;
    if (!find_sides(&sides, map, samples, &canvas->look, scratch, err))
        return false;
    double scale = view_fit(sides.surface_view, SURFACE_WIDTH - 24, 200);

    Rect row = {MARGIN, HEADER, 2 * (SURFACE_WIDTH + SPHERE_WIDTH),
                ROW_HEADING + 16 +
                    fmax(SPHERE_WIDTH - 16, ceil(scale * sides.surface_view.size.y))};
    double bottom = HEADER + 2 * row.height;
    Label details = label_of("%s map · %d %s · area ratio from %s to %s", kind, sides.count,
                             samples ? "samples" : "vertices", ratio_label(sides.least).text,
                             ratio_label(sides.most).text);
    page_begin(canvas, row.width + COLOR_BAR_ROOM + 2 * MARGIN, bottom + 36 + MARGIN, title,
               details.text);
    draw_row(canvas, row, "Checkerboard: each square takes about the same share of the sphere",
             &sides, (Paint){sides.directions, .color = checkerboard}, scale);
    row.y += row.height;
    draw_row(canvas, row, "Area distortion: blue parts are crowded into little of the sphere",
             &sides, sides.decades, scale);
    page_color_bar(canvas, (Point){MARGIN + row.width + 16, row.y + ROW_HEADING},
                   row.height - ROW_HEADING - 8, sides.decades.scale, true,
                   "sphere share / surface share");

    for (int back = 0; back < 2; back++) {
        Point at = {MARGIN + back * row.width / 2 + SURFACE_WIDTH / 2.0, bottom + 8};
        const char *side = back ? ", opposite side" : "";
        canvas_text(canvas, at, FONT_SMALL(ALIGN_CENTER), "surface%s", side);
        at.x += row.width / 4;
        canvas_text(canvas, at, FONT_SMALL(ALIGN_CENTER), "sphere%s", side);
    }
    page_scale_bar(canvas, (Point){MARGIN, bottom + 32}, scale);
    return true;
}
