#include "draw/diagram.h"

enum { LEGEND_ROW = 19, LEGEND_KEY = 30, NAMED_MARKS = 8 };

// From values, or their logarithms, to the page.
typedef struct {
    double low, high, from, to;
    Ticks ticks;
} Ruler;

typedef struct {
    Canvas *canvas;
    const Diagram *diagram;
    Ruler x, y;
} Plot;

// False if the mark cannot be drawn.
static bool mark_values(const Diagram *diagram, const Mark *mark, Point *values) {
    *values = (Point){diagram->x.logarithmic ? log10(mark->x) : mark->x,
                      diagram->y.logarithmic ? log10(mark->y) : mark->y};
    return fabs(values->x) < 1e300 && fabs(values->y) < 1e300;
}

int diagram_shown_count(const Diagram *diagram) {
    int count = 0;
    for (int i = 0; i < diagram->mark_count; i++)
        count += mark_values(diagram, &diagram->marks[i], &(Point){0});
    return count;
}

static Ruler ruler_over(Axis axis, double low, double high) {
    if (low > high)
        low = high = 0;
    // A short logarithmic axis needs a tick at each end to be read.
    if (axis.logarithmic && high - low < 2) {
        low = floor(low);
        high = fmax(ceil(high), low + 1);
    }
    double size = fmax(fabs(low), fabs(high));
    double pad = high - low > 1e-9 * size ? 0.06 * (high - low) : size > 0 ? size / 10 : 1;
    return (Ruler){low - pad, high + pad,
                   .ticks =
                       ticks_between(low - pad, high + pad, 8, axis.logarithmic || axis.whole)};
}

static double place(const Ruler *ruler, double value) {
    double share = (value - ruler->low) / (ruler->high - ruler->low);
    return ruler->from + share * (ruler->to - ruler->from);
}

static bool mark_place(const Plot *plot, int index, Point *at) {
    Point values;
    if (!mark_values(plot->diagram, &plot->diagram->marks[index], &values))
        return false;
    *at = (Point){place(&plot->x, values.x), place(&plot->y, values.y)};
    return true;
}

static Plot lay_out(Canvas *canvas, Rect box, const Diagram *diagram) {
    Point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY}, values;
    for (int i = 0; i < diagram->mark_count; i++)
        if (mark_values(diagram, &diagram->marks[i], &values)) {
            low = (Point){fmin(low.x, values.x), fmin(low.y, values.y)};
            high = (Point){fmax(high.x, values.x), fmax(high.y, values.y)};
        }
    Plot plot = {canvas, diagram, ruler_over(diagram->x, low.x, high.x),
                 ruler_over(diagram->y, low.y, high.y)};
    double widest = 0;
    for (int k = 0; k < plot.y.ticks.count; k++) {
        Label label = tick_label(tick_value(plot.y.ticks, k), diagram->y.logarithmic);
        widest = fmax(widest, canvas_text_width(canvas, FONT_SMALL(ALIGN_RIGHT), label.text));
    }
    plot.x.from = box.x + widest + 30;
    plot.x.to = box.x + box.width;
    plot.y.from = box.y + box.height - 42;
    plot.y.to = box.y;
    return plot;
}

static void draw_axes(const Plot *plot, Rect box) {
    Canvas *canvas = plot->canvas;
    const Diagram *diagram = plot->diagram;
    const Pen grid = {COLOR_GRID, .width = 1};
    double left = plot->x.from, right = plot->x.to, bottom = plot->y.from, top = plot->y.to;
    for (int k = 0; k < plot->x.ticks.count; k++) {
        double value = tick_value(plot->x.ticks, k), x = place(&plot->x, value);
        canvas_line(canvas, (Point){x, top}, (Point){x, bottom}, grid);
        canvas_text(canvas, (Point){x, bottom + 13}, FONT_SMALL(ALIGN_CENTER), "%s",
                    tick_label(value, diagram->x.logarithmic).text);
    }
    for (int k = 0; k < plot->y.ticks.count; k++) {
        double value = tick_value(plot->y.ticks, k), y = place(&plot->y, value);
        canvas_line(canvas, (Point){left, y}, (Point){right, y}, grid);
        canvas_text(canvas, (Point){left - 6, y}, FONT_SMALL(ALIGN_RIGHT), "%s",
                    tick_label(value, diagram->y.logarithmic).text);
    }
    canvas_path(canvas, (Point[]){{left, top}, {left, bottom}, {right, bottom}}, 3, PEN_AXIS);

    Font font = FONT_LABEL(ALIGN_CENTER);
    font.room = right - left;
    canvas_text(canvas, (Point){(left + right) / 2, bottom + 35}, font, "%s", diagram->x.caption);
    font.room = box.height;
    font.upward = true;
    canvas_text(canvas, (Point){box.x + 6, (top + bottom) / 2}, font, "%s", diagram->y.caption);
}

// A disc, a triangle, a square or a diamond, so that colour is never the only difference.
static void draw_marker(Canvas *canvas, Point at, double radius, int series, Color color) {
    static const struct {
        int corners;
        double start, size;
    } polygons[] = {{0, 0, 1}, {3, 0, 1.4}, {4, PI / 4, 1.25}, {4, 0, 1.3}};
    int kind = series % 4, count = polygons[kind].corners;
    Point corners[4];
    for (int k = 0; k < count; k++) {
        double angle = polygons[kind].start + 2 * PI * k / count;
        double reach = radius * polygons[kind].size;
        corners[k] = (Point){at.x + reach * sin(angle), at.y - reach * cos(angle)};
    }
    if (count == 0)
        canvas_disc(canvas, at, radius, color);
    else
        canvas_path(canvas, corners, count, (Pen){.color = color});
}

// A shade may be nearly white, so it gets a rim.
static void draw_mark(const Plot *plot, const Mark *mark, Point at, double radius) {
    const ColorScale *shades = plot->diagram->shades;
    if (!shades) {
        draw_marker(plot->canvas, at, radius, mark->series, color_of_series(mark->series));
        return;
    }
    draw_marker(plot->canvas, at, 1.3 * radius, mark->series, COLOR_MUTED);
    draw_marker(plot->canvas, at, 1.1 * radius, mark->series, color_of_value(*shades, mark->shade));
}

// Alternate series are dashed, so that one does not hide another on the same course.
static Pen series_pen(int series) {
    return (Pen){color_of_series(series), 1.75, series % 2};
}

static void draw_line(const Plot *plot, int series, Point *course) {
    int count = 0;
    for (int i = 0; i < plot->diagram->mark_count; i++)
        if (plot->diagram->marks[i].series == series && mark_place(plot, i, &course[count]))
            count++;
    if (count > 1)
        canvas_path(plot->canvas, course, count, series_pen(series));
}

static bool boxes_meet(Rect a, Rect b) {
    return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
           b.y < a.y + a.height;
}

// The named mark that is farthest from center, but nearer than *reach, which becomes its distance.
static int next_outermost(const Plot *plot, Point center, double *reach) {
    int found = -1;
    double farthest = -1;
    Point at;
    for (int i = 0; i < plot->diagram->mark_count; i++) {
        if (!plot->diagram->marks[i].name || !mark_place(plot, i, &at))
            continue;
        double distance = hypot(at.x - center.x, at.y - center.y);
        if (distance > farthest && distance < *reach) {
            farthest = distance;
            found = i;
        }
    }
    *reach = farthest;
    return found;
}

static bool covers_a_mark(const Plot *plot, Rect label) {
    Point at;
    for (int i = 0; i < plot->diagram->mark_count; i++)
        if (mark_place(plot, i, &at) && boxes_meet(label, (Rect){at.x - 3, at.y - 3, 6, 6}))
            return true;
    return false;
}

static SharedEnds ends_of_names(const Plot *plot, Font font) {
    SCOPED_POOL(scratch);
    const Diagram *diagram = plot->diagram;
    const char **names = POOL_RAW(scratch, const char *, diagram->mark_count);
    plot->canvas->no_memory |= !names;
    int count = 0;
    for (int i = 0; names && i < diagram->mark_count; i++)
        if (diagram->marks[i].name)
            names[count++] = diagram->marks[i].name;
    return shared_ends(plot->canvas, font, names, count);
}

// Outliers are what a reader wants to look up. A name goes beside its mark where it hides nothing.
static void name_outliers(const Plot *plot) {
    Point center = {0}, at;
    for (int i = 0, count = 0; i < plot->diagram->mark_count; i++)
        if (mark_place(plot, i, &at)) {
            count++;
            center =
                (Point){center.x + (at.x - center.x) / count, center.y + (at.y - center.y) / count};
        }
    Rect taken[NAMED_MARKS];
    double reach = INFINITY;
    Font font = {9, COLOR_MUTED, .room = 150};
    SharedEnds ends = ends_of_names(plot, font);
    for (int tried = 0, count = 0; tried < NAMED_MARKS; tried++) {
        int mark = next_outermost(plot, center, &reach);
        if (mark < 0 || !mark_place(plot, mark, &at))
            return;
        const char *name = plot->diagram->marks[mark].name;
        double width = page_name_width(plot->canvas, font, name, &ends);
        for (int side = 0; side < 2; side++) {
            Rect label = {side ? at.x - 7 - width : at.x + 7, at.y - 5, width, 10};
            bool clear = label.x > plot->x.from && label.x + width < plot->x.to &&
                         !covers_a_mark(plot, label);
            for (int k = 0; k < count; k++)
                clear = clear && !boxes_meet(label, taken[k]);
            if (clear) {
                page_name(plot->canvas, (Point){label.x, at.y}, font, name, &ends);
                taken[count++] = label;
                break;
            }
        }
    }
}

void diagram_draw(Canvas *canvas, Rect box, const Diagram *diagram) {
    SCOPED_POOL(scratch);
    Point *course = POOL_RAW(scratch, Point, diagram->mark_count + 1), at;
    if (!course) {
        canvas->no_memory = true;
        return;
    }
    Plot plot = lay_out(canvas, box, diagram);
    draw_axes(&plot, box);
    for (int series = 0; diagram->joined && series < diagram->series_count; series++)
        draw_line(&plot, series, course);
    double radius = diagram->joined || diagram->mark_count > 200 ? 3 : 4;
    if (diagram->mark_count > 2000)
        radius = 1.5;
    for (int i = 0; i < diagram->mark_count; i++)
        if (mark_place(&plot, i, &at))
            draw_mark(&plot, &diagram->marks[i], at, radius);
    name_outliers(&plot);
}

void diagram_legend(Canvas *canvas, Rect box, const Diagram *diagram) {
    Font font = FONT_LABEL(ALIGN_LEFT);
    font.room = box.width - LEGEND_KEY;
    for (int series = 0; series < diagram->series_count; series++) {
        double y = box.y + fmin(LEGEND_ROW, box.height / diagram->series_count) * (series + 0.5);
        if (diagram->joined)
            canvas_line(canvas, (Point){box.x, y}, (Point){box.x + 24, y}, series_pen(series));
        draw_marker(canvas, (Point){box.x + 12, y}, 4, series,
                    diagram->shades ? COLOR_MUTED : color_of_series(series));
        canvas_text(canvas, (Point){box.x + LEGEND_KEY, y}, font, "%s", diagram->series[series]);
    }
}

void diagram_figure(Canvas *canvas, const Diagram *diagram, const char *title,
                    const char *details) {
    Rect box = {MARGIN, HEADER, 560, 420}, legend = {box.x + box.width + 16, box.y, 0, box.height};
    if (diagram->shades)
        legend.x += COLOR_BAR_ROOM;
    for (int series = 0; diagram->series && series < diagram->series_count; series++) {
        double width = canvas_text_width(canvas, FONT_LABEL(ALIGN_LEFT), diagram->series[series]);
        legend.width = fmax(legend.width, LEGEND_KEY + fmin(ceil(width) + 1, 240));
    }
    page_begin(canvas, legend.x + legend.width + MARGIN, box.y + box.height + MARGIN, title,
               details);
    diagram_draw(canvas, box, diagram);
    if (diagram->shades)
        page_color_bar(canvas, (Point){legend.x - COLOR_BAR_ROOM, box.y + 8}, 320, *diagram->shades,
                       false, diagram->shade_caption);
    if (diagram->series)
        diagram_legend(canvas, legend, diagram);
}
