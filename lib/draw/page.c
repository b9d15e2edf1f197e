#include "draw/page.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void page_begin(Canvas *canvas, double width, double height, const char *title,
                const char *details) {
    if (canvas->look.no_heading) {
        canvas_begin(canvas, width, HEADER - MARGIN, height);
        return;
    }
    const double widest_heading = 900;
    Font large = {17, COLOR_INK, .bold = true}, small = {12, .color = COLOR_MUTED};
    title = canvas->look.title ? canvas->look.title : title;
    double heading =
        fmax(canvas_text_width(canvas, large, title), canvas_text_width(canvas, small, details));
    large.room = small.room = fmax(width - 2 * MARGIN, fmin(heading + 1, widest_heading));
    canvas_begin(canvas, large.room + 2 * MARGIN, 0, height);
    canvas_text(canvas, (Point){MARGIN, 26}, large, "%s", title);
    canvas_text(canvas, (Point){MARGIN, 49}, small, "%s", details);
}

// Numbers

Label label_of(const char *format, ...) {
    Label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    return label;
}

Label label_number(double value, int digits) {
    double size = fabs(value);
    bool whole = size >= pow(10, digits - 1) && size < 1e6;
    return label_of(whole ? "%s%.*f" : "%s%.*g", value < 0 ? "−" : "", whole ? 0 : digits, size);
}

Label label_power_of_ten(int exponent) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    int size = abs(exponent);
    if (exponent == 0 || exponent == 1)
        return label_of(exponent ? "10" : "1");
    return label_of("10%s%s%s%s", exponent < 0 ? "⁻" : "",
                    size >= 100 ? raised[size / 100 % 10] : "",
                    size >= 10 ? raised[size / 10 % 10] : "", raised[size % 10]);
}

Label label_with_unit(const Look *look, const char *caption) {
    if (look->unit && !*look->unit)
        return label_of("%s", caption);
    return label_of("%s (%s)", caption, look->unit ? look->unit : "units");
}

Label label_length(const char *number, const char *unit) {
    if (!unit)
        unit = strcmp(number, "1") == 0 ? "unit" : "units";
    return label_of("%s%s%s", number, *unit ? " " : "", unit);
}

// The least of 1, 2 and 5 times a power of ten that is not below value.
static double round_up(double value) {
    double unit = pow(10, floor(log10(value))), lead = value / unit;
    return unit * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

Ticks ticks_between(double low, double high, int wanted, double least_step) {
    const double tolerance = 1e-9;
    double step = round_up(fmax(high / wanted - low / wanted, least_step));
    double first = ceil(low / step - tolerance), count = floor(high / step + tolerance) - first + 1;
    return (Ticks){first, step, count <= wanted + 2 ? (int)count : 0};
}

Label tick_label(double value, bool decades) {
    return decades ? label_power_of_ten((int)lround(value)) : label_number(value, 12);
}

// Keys

static void draw_bar_point(Canvas *canvas, Rect bar, double y, double rise, Color color) {
    Point corners[] = {{bar.x, y}, {bar.x + bar.width / 2, y - rise}, {bar.x + bar.width, y}};
    canvas_path(canvas, corners, 3, (Pen){.color = color});
    canvas_path(canvas, corners, 3, (Pen){COLOR_MUTED, .width = 0.75});
}

static void draw_bar(Canvas *canvas, Rect bar, ColorScale scale) {
    enum { SHADES = 256 };
    uint32_t pixels[SHADES];
    for (int row = 0; row < SHADES; row++) {
        double share = row / (SHADES - 1.0);
        pixels[row] =
            opaque_pixel(color_of_value(scale, (1 - share) * scale.high + share * scale.low));
    }
    canvas_image(canvas, bar, &(Image){1, SHADES, pixels});
    canvas_rect(canvas, bar, (Pen){COLOR_MUTED, .width = 0.75});
    if (scale.past_high)
        draw_bar_point(canvas, bar, bar.y, 9, color_of_value(scale, scale.high));
    if (scale.past_low)
        draw_bar_point(canvas, bar, bar.y + bar.height, -9, color_of_value(scale, scale.low));
}

// Returns the width of its label.
static double draw_bar_tick(Canvas *canvas, Rect bar, ColorScale scale, double value, Label label) {
    Font font = FONT_SMALL(ALIGN_LEFT);
    font.room = COLOR_BAR_ROOM - 44;
    double right = bar.x + bar.width;
    double y = bar.y + bar.height * (scale.high - value) / (scale.high - scale.low);
    canvas_line(canvas, (Point){right, y}, (Point){right + 4, y}, PEN_AXIS);
    canvas_text(canvas, (Point){right + 7, y}, font, "%s", label.text);
    return fmin(canvas_text_width(canvas, font, label.text), font.room);
}

void page_color_bar(Canvas *canvas, Point top_left, double height, ColorScale scale, bool decades,
                    const char *caption) {
    Rect bar = {top_left.x, top_left.y, COLOR_BAR_WIDTH, height};
    draw_bar(canvas, bar, scale);
    double least = fmin(scale.low, scale.high), most = fmax(scale.low, scale.high);
    double right = bar.x + bar.width, widest = 0, apart = (most - least) * 12 / height;
    Ticks ticks = ticks_between(least, most, 8, decades);
    for (int k = 0; k < ticks.count; k++) {
        double value = tick_value(ticks, k);
        widest = fmax(widest, draw_bar_tick(canvas, bar, scale, value, tick_label(value, decades)));
    }
    // Whole decades are too few to read a short range by.
    for (int end = 0; decades && end < 2; end++) {
        double value = end ? most : least;
        if (fabs(value - ticks.step * round(value / ticks.step)) > apart)
            widest = fmax(
                widest, draw_bar_tick(canvas, bar, scale, value, label_number(pow(10, value), 2)));
    }
    Font font = FONT_LABEL(ALIGN_CENTER);
    font.upward = true;
    font.room = height + 2 * MARGIN;
    canvas_text(canvas, (Point){right + widest + 21, bar.y + height / 2}, font, "%s", caption);
}

void page_scale_bar(Canvas *canvas, Point left, double scale) {
    double length = round_up(45 / scale);
    Point right = {left.x + length * scale, left.y};
    canvas_line(canvas, left, right, (Pen){COLOR_INK, .width = 2.5});
    canvas_text(canvas, (Point){right.x + 8, right.y}, FONT_LABEL(ALIGN_LEFT), "%s",
                label_length(label_of("%g", length).text, canvas->look.unit).text);
}

// Whether an axis points at the viewer, or lies behind a longer one on the page.
static bool is_hidden(Mat3 turn, int axis) {
    Vec3 way = mat3_column(turn, axis);
    for (int k = 1; k < 3; k++) {
        Vec3 other = mat3_column(turn, (axis + k) % 3);
        double along = way.x * other.x + way.y * other.y,
               across = way.x * other.y - way.y * other.x;
        if (fabs(other.z) < fabs(way.z) && fabs(across) < 0.5 * along)
            return true;
    }
    return hypot(way.x, way.y) < 0.3;
}

void page_triad(Canvas *canvas, Point origin, View view) {
    const double arm = 15;
    bool anatomical = canvas->look.axes == AXES_ANATOMICAL;
    if (anatomical)
        view.turn = mat3_multiply(view.turn, look_body_axes(&canvas->look));
    for (int axis = 0; axis < 3; axis++) {
        Vec3 way = mat3_column(view.turn, axis);
        if (is_hidden(view.turn, axis))
            continue;
        double reach = arm + 7 / hypot(way.x, way.y);
        Pen pen = {way.z < -0.1 ? COLOR_MISSING : COLOR_MUTED, .width = 1.25};
        canvas_line(canvas, origin, (Point){origin.x + arm * way.x, origin.y - arm * way.y}, pen);
        canvas_text(canvas, (Point){origin.x + reach * way.x, origin.y - reach * way.y - 1},
                    (Font){10, COLOR_MUTED, .align = ALIGN_CENTER}, "%c",
                    (anatomical ? "RAS" : "xyz")[axis]);
    }
}

// Names

// Shortens each end until name has it too.
static void narrow_ends(SharedEnds *ends, const char *name) {
    const char *first = ends->example, *last = strchr(first, '\0');
    int length = (int)strlen(name), head = ends->head, tail = ends->tail;
    while (head > 0 &&
           (head >= length || first[head - 1] != '/' || strncmp(first, name, head) != 0))
        head--;
    while (tail > 0 &&
           (tail >= length || last[-tail] != '/' || strcmp(last - tail, name + length - tail) != 0))
        tail--;
    ends->head = head;
    ends->tail = tail;
}

SharedEnds shared_ends(Canvas *canvas, Font font, const char *const *names, int count) {
    SharedEnds ends = {0};
    bool fit = true;
    for (int i = 0; i < count; i++) {
        if (!strchr(names[i], '/'))
            continue;
        fit = fit && canvas_text_width(canvas, font, names[i]) <= font.room;
        if (!ends.example) {
            ends.example = names[i];
            ends.head = ends.tail = (int)strlen(names[i]);
        }
        narrow_ends(&ends, names[i]);
    }
    if (fit)
        return (SharedEnds){0};
    const char *last = strchr(ends.example, '\0');
    if (ends.example + ends.head >= last - ends.tail)
        ends.tail = 0;
    if (ends.head + ends.tail > 0)
        ends.remark = label_of(" · paths are %.*s…%s", ends.head, ends.example, last - ends.tail);
    return ends;
}

// Moves *name to the part that is shown, and returns its length.
static int own_part(const char **name, const SharedEnds *ends) {
    int length = (int)strlen(*name);
    if (!strchr(*name, '/') || ends->head + ends->tail >= length)
        return length;
    *name += ends->head;
    return length - ends->head - ends->tail;
}

void page_name(Canvas *canvas, Point at, Font font, const char *name, const SharedEnds *ends) {
    if (ends->head + ends->tail > 0)
        font.note = name;
    int length = own_part(&name, ends);
    canvas_text(canvas, at, font, "%.*s", length, name);
}

double page_name_width(Canvas *canvas, Font font, const char *name, const SharedEnds *ends) {
    int length = own_part(&name, ends);
    return fmin(canvas_text_width(canvas, font, label_of("%.*s", length, name).text), font.room);
}
