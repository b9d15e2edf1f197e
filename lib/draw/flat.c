#include "draw/flat.h"

#include "draw/page.h"

enum { MERIDIANS = 4, CURVE_POINTS = 65 };

// The paint's value at each pixel. Those outside the ellipse are not `covered`.
typedef struct {
    int width, height;
    struct Row {
        double latitude, half_width; // the second in pixels
    } * rows;
    struct Pixel {
        bool covered;
        Vec3 value;
    } * pixels;
} Chart;

static void set_rows(Chart *chart) {
    for (int row = 0; row < chart->height; row++) {
        double angle = asin(1 - (2 * row + 1.0) / chart->height);
        chart->rows[row] =
            (struct Row){asin((2 * angle + sin(2 * angle)) / PI), cos(angle) * chart->width / 2};
    }
}

static int first_row_below(const Chart *chart, double latitude) {
    int low = 0, high = chart->height;
    while (low < high) {
        int middle = (low + high) / 2;
        if (chart->rows[middle].latitude > latitude)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// The pixels of a row between two longitudes that lie in the face.
static void fill_span(Chart *chart, int row, double west, double east, const Mesh *sphere,
                      Face face, const Paint *paint) {
    struct Row at = chart->rows[row];
    double middle = (chart->width - 1) / 2.0, scale = at.half_width / PI;
    int first = (int)fmax(ceil(middle + scale * fmax(west, -PI)), 0);
    int last = (int)fmin(floor(middle + scale * fmin(east, PI)), chart->width - 1);
    for (int column = first; column <= last; column++) {
        double longitude = (column - middle) / scale, ring = cos(at.latitude), sum = 0;
        Vec3 u = {ring * cos(longitude), ring * sin(longitude), sin(at.latitude)}, value = {0};
        bool inside = true;
        for (int k = 0; k < 3; k++) {
            double weight = vec3_dot(u, vec3_cross(sphere->points[face.corner[(k + 1) % 3]],
                                                   sphere->points[face.corner[(k + 2) % 3]]));
            inside &= weight >= -1e-15;
            value = vec3_add_scaled(value, weight, paint->values[face.corner[k]]);
            sum += weight;
        }
        if (inside && sum > 0)
            chart->pixels[(size_t)row * chart->width + column] =
                (struct Pixel){true, vec3_scale(value, 1 / sum)};
    }
}

// Looks within a cap about its first corner, which may reach across the seam or over a pole.
static void fill_face(Chart *chart, const Mesh *sphere, Face face, const Paint *paint) {
    Vec3 a = sphere->points[face.corner[0]];
    double chord = fmax(vec3_distance(a, sphere->points[face.corner[1]]),
                        vec3_distance(a, sphere->points[face.corner[2]]));
    double radius = chord < M_SQRT2 ? 2 * asin(chord / 2) : PI;
    double latitude = atan2(a.z, hypot(a.x, a.y)), longitude = atan2(a.y, a.x);
    double reach = fabs(latitude) + radius < PI / 2 ? asin(sin(radius) / cos(latitude)) : PI;
    int end = first_row_below(chart, latitude - radius);
    for (int row = first_row_below(chart, latitude + radius); row < end; row++)
        for (int lap = -1; lap <= 1; lap++)
            fill_span(chart, row, longitude + 2 * PI * lap - reach,
                      longitude + 2 * PI * lap + reach, sphere, face, paint);
}

// Whether value.y has the other sign so many pixels away.
static bool near_sign_change(const Chart *chart, int column, int row, int reach) {
    bool negative = chart->pixels[(size_t)row * chart->width + column].value.y < 0;
    for (int k = 0; k < 9; k++) {
        int x = column + (k % 3 - 1) * reach, y = row + (k / 3 - 1) * reach;
        if (x < 0 || x >= chart->width || y < 0 || y >= chart->height)
            continue;
        const struct Pixel *other = &chart->pixels[(size_t)y * chart->width + x];
        if (other->covered && (other->value.y < 0) != negative)
            return true;
    }
    return false;
}

static Color pixel_color(const Chart *chart, int column, int row, const Paint *paint) {
    int ink = (int)ceil(paint->outline_width / 3);
    if (ink > 0 && near_sign_change(chart, column, row, ink))
        return COLOR_INK;
    if (ink > 0 && near_sign_change(chart, column, row, 2 * ink))
        return COLOR_PAPER;
    return paint->color(paint, chart->pixels[(size_t)row * chart->width + column].value);
}

// The rim, and the great circles between the axes, whose ends are named.
static void draw_graticule(Canvas *canvas, Rect box) {
    static const char *const names[] = {"−x", "−y", "+x", "+y", "−x"};
    Point middle = rect_middle(box), curve[CURVE_POINTS];
    Pen faint = {COLOR_MUTED, .width = 0.5};
    for (int meridian = 0; meridian <= MERIDIANS; meridian++) {
        double across = box.width * ((double)meridian / MERIDIANS - 0.5);
        for (int k = 0; k < CURVE_POINTS; k++) {
            double angle = PI * k / (CURVE_POINTS - 1);
            curve[k] =
                (Point){middle.x + across * sin(angle), middle.y - box.height / 2 * cos(angle)};
        }
        canvas_path(canvas, curve, CURVE_POINTS, meridian % MERIDIANS ? faint : PEN_AXIS);
        canvas_text(canvas, (Point){middle.x + across, box.y + box.height + 14},
                    FONT_SMALL(ALIGN_CENTER), "%s", names[meridian]);
    }
    canvas_line(canvas, (Point){box.x, middle.y}, (Point){box.x + box.width, middle.y}, faint);
}

void flat_draw(Canvas *canvas, Rect box, const Mesh *sphere, const Paint *paint) {
    SCOPED_POOL(scratch);
    Chart chart = {.width = look_pixels(&canvas->look, box.width),
                   .height = look_pixels(&canvas->look, box.height)};
    chart.rows = POOL_RAW(scratch, struct Row, chart.height);
    chart.pixels = POOL_NEW(scratch, struct Pixel, (size_t)chart.width * chart.height);
    Image image;
    if (!chart.rows || !chart.pixels || !image_init(&image, chart.width, chart.height, scratch)) {
        canvas->no_memory = true;
        return;
    }
    set_rows(&chart);
    for (int f = 0; f < sphere->face_count; f++)
        fill_face(&chart, sphere, sphere->faces[f], paint);
    for (int i = 0; i < chart.width * chart.height; i++)
        if (chart.pixels[i].covered)
            image.pixels[i] =
                opaque_pixel(pixel_color(&chart, i % chart.width, i / chart.width, paint));
    canvas_image(canvas, box, &image);
    draw_graticule(canvas, box);
}
