// Cairo draws the PNG and the PDF. Its own SVG turns text into outlines, so draw/svg.c writes
// that format.
#include "draw/canvas.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "draw/svg.h"
#include "linalg/vec3.h"

#include <cairo-pdf.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Cairo stops at 32,767 pixels a side, and many viewers at about a hundred million in all.
static const double MAX_SIDE = 32000, MAX_PIXELS = 80e6;
static const double POINTS_PER_PIXEL = 0.75;
// Half the height of a capital letter, over the font's size.
static const double HALF_CAPITAL = 0.36;

bool image_init(Image *image, int width, int height, Pool *pool) {
    *image = (Image){width, height, POOL_NEW(pool, uint32_t, (size_t)width * height)};
    return image->pixels != NULL;
}

// It shares the pixels.
static cairo_surface_t *image_surface(const Image *image) {
    return cairo_image_surface_create_for_data((unsigned char *)image->pixels, CAIRO_FORMAT_ARGB32,
                                               image->width, image->height, 4 * image->width);
}

// A failed buffer reports itself, so cairo need not unwind.
static cairo_status_t append_bytes(void *png, const unsigned char *bytes, unsigned size) {
    buffer_add(png, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

static void surface_pack(cairo_surface_t *surface, Buffer *png) {
    if (cairo_surface_write_to_png_stream(surface, append_bytes, png) != CAIRO_STATUS_SUCCESS)
        png->failed = true;
}

void image_pack(const Image *image, Buffer *png) {
    cairo_surface_t *surface = image_surface(image);
    surface_pack(surface, png);
    cairo_surface_destroy(surface);
}

typedef struct {
    const char *bytes;
    size_t size;
} Unread;

static cairo_status_t take_bytes(void *context, unsigned char *target, unsigned size) {
    Unread *unread = context;
    if (size > unread->size)
        return CAIRO_STATUS_READ_ERROR;
    memcpy(target, unread->bytes, size);
    *unread = (Unread){unread->bytes + size, unread->size - size};
    return CAIRO_STATUS_SUCCESS;
}

// It takes the surface.
static void start_cairo(Canvas *canvas, cairo_surface_t *surface, double scale) {
    cairo_destroy(canvas->cairo);
    canvas->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_scale(canvas->cairo, scale, scale);
    cairo_set_line_join(canvas->cairo, CAIRO_LINE_JOIN_ROUND);

    // Without hinting, the layout is the same at any zoom and under any desktop's settings.
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(canvas->cairo, options);
    cairo_font_options_destroy(options);
}

static bool is_svg(const Canvas *canvas) {
    return canvas->look.format == PICTURE_SVG;
}

static void start_png(Canvas *canvas, double width, double height) {
    const Look *look = &canvas->look;
    start_cairo(canvas,
                cairo_image_surface_create(CAIRO_FORMAT_RGB24, look_pixels(look, width),
                                           look_pixels(look, height)),
                look->zoom);
}

// Without a date, the same picture is the same bytes.
static void start_pdf(Canvas *canvas, double width, double height) {
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        append_bytes, &canvas->file, POINTS_PER_PIXEL * width, POINTS_PER_PIXEL * height);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    start_cairo(canvas, surface, POINTS_PER_PIXEL);
}

void canvas_open(Canvas *canvas, Look look) {
    *canvas = (Canvas){.look = look};
    start_png(canvas, 1, 1);
}

void canvas_begin(Canvas *canvas, double width, double top, double bottom) {
    Look *look = &canvas->look;
    double height = ceil(bottom) - top;
    width = ceil(width);
    look->zoom =
        fmin(look->zoom, fmin(MAX_SIDE / fmax(width, height), sqrt(MAX_PIXELS / (width * height))));
    if (is_svg(canvas))
        svg_begin(&canvas->file, width, top, height);
    else if (look->format == PICTURE_PDF)
        start_pdf(canvas, width, height);
    else
        start_png(canvas, width, height);
    cairo_translate(canvas->cairo, 0, -top);
    double bleed = 1 / look->zoom;
    canvas_rect(canvas, (Rect){0, 0, width + bleed, top + height + bleed},
                (Pen){.color = COLOR_PAPER});
}

bool canvas_finish(Canvas *canvas, Buffer *out, Error *err) {
    cairo_surface_t *surface = cairo_get_target(canvas->cairo);
    cairo_status_t status = cairo_status(canvas->cairo);
    if (canvas->look.format == PICTURE_PDF && status == CAIRO_STATUS_SUCCESS) {
        cairo_surface_finish(surface);
        status = cairo_surface_status(surface);
    }
    if (canvas->no_memory || canvas->file.failed)
        return out_of_memory(err);
    if (status != CAIRO_STATUS_SUCCESS)
        return FAIL(err, "cairo could not draw the picture: %s", cairo_status_to_string(status));
    if (canvas->look.format == PICTURE_PNG)
        surface_pack(surface, out);
    else
        buffer_add(out, canvas->file.data, canvas->file.size);
    if (is_svg(canvas))
        svg_end(out);
    return buffer_ok(out, err);
}

void canvas_close(Canvas *canvas) {
    cairo_destroy(canvas->cairo);
    buffer_clear(&canvas->file);
}

// Shapes

static void use_color(cairo_t *cairo, Color color) {
    cairo_set_source_rgb(cairo, color.red, color.green, color.blue);
}

void canvas_path(Canvas *canvas, const Point *points, int count, Pen pen) {
    if (is_svg(canvas)) {
        svg_path(&canvas->file, points, count, pen);
        return;
    }
    cairo_t *cairo = canvas->cairo;
    for (int i = 0; i < count; i++)
        cairo_line_to(cairo, points[i].x, points[i].y);
    use_color(cairo, pen.color);
    cairo_set_line_width(cairo, pen.width);
    cairo_set_dash(cairo, &(double){DASH_LENGTH}, pen.dashed ? 1 : 0, 0);
    if (pen.width > 0)
        cairo_stroke(cairo);
    else
        cairo_fill(cairo);
}

void canvas_line(Canvas *canvas, Point from, Point to, Pen pen) {
    canvas_path(canvas, (Point[]){from, to}, 2, pen);
}

void canvas_rect(Canvas *canvas, Rect box, Pen pen) {
    double right = box.x + box.width, bottom = box.y + box.height;
    Point corners[] = {
        {box.x, box.y}, {right, box.y}, {right, bottom}, {box.x, bottom}, {box.x, box.y}};
    canvas_path(canvas, corners, 5, pen);
}

void canvas_disc(Canvas *canvas, Point center, double radius, Color color) {
    if (is_svg(canvas)) {
        svg_disc(&canvas->file, center, radius, color);
        return;
    }
    cairo_arc(canvas->cairo, center.x, center.y, radius, 0, 2 * PI);
    use_color(canvas->cairo, color);
    cairo_fill(canvas->cairo);
}

// Text

// Leaves the font selected.
static double measure(Canvas *canvas, Font font, const char *printable) {
    cairo_text_extents_t extents;
    cairo_select_font_face(canvas->cairo, FONT_FAMILY, CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(canvas->cairo, font.size);
    cairo_text_extents(canvas->cairo, printable, &extents);
    return extents.x_advance;
}

// Cairo refuses broken UTF-8. The result lasts as long as the buffer.
static const char *printable_text(Canvas *canvas, Buffer *buffer, const char *text) {
    buffer_printable(buffer, text);
    canvas->no_memory |= buffer->failed;
    return buffer->size && !buffer->failed ? buffer->data : "";
}

// The text itself if it fits, or else its two ends.
static const char *fit_text(Canvas *canvas, Buffer *ends, Font font, const char *text) {
    const char *shown = text;
    size_t kept = strlen(text) / 2;
    while (font.room > 0 && kept > 1 && measure(canvas, font, shown) > font.room) {
        kept -= 1 + kept / 32;
        const char *head_end = text + kept, *tail = text + strlen(text) - kept;
        while (utf8_continues(*head_end))
            head_end--;
        while (utf8_continues(*tail))
            tail++;
        buffer_truncate(ends, 0);
        buffer_printf(ends, "%.*s…%s", (int)(head_end - text), text, tail);
        canvas->no_memory |= ends->failed;
        shown = ends->failed ? "" : ends->data;
    }
    return shown;
}

double canvas_text_width(Canvas *canvas, Font font, const char *text) {
    SCOPED_BUFFER(cleaned);
    return measure(canvas, font, printable_text(canvas, cleaned, text));
}

static void show_text(Canvas *canvas, Point at, Font font, const char *printable) {
    double drop = HALF_CAPITAL * font.size;
    if (is_svg(canvas)) {
        svg_text(&canvas->file, at, drop, font, printable);
        return;
    }
    cairo_t *cairo = canvas->cairo;
    double width = measure(canvas, font, printable);
    cairo_save(cairo);
    cairo_translate(cairo, at.x, at.y);
    cairo_rotate(cairo, font.upward ? -PI / 2 : 0);
    static const double LEAD[] = {[ALIGN_LEFT] = 0, [ALIGN_CENTER] = 0.5, [ALIGN_RIGHT] = 1};
    cairo_move_to(cairo, -width * LEAD[font.align], drop);
    use_color(cairo, font.color);
    cairo_show_text(cairo, printable);
    cairo_new_path(cairo);
    cairo_restore(cairo);
}

void canvas_text(Canvas *canvas, Point at, Font font, const char *format, ...) {
    char text[MAX_NAME_BYTES + 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    SCOPED_BUFFER(cleaned);
    SCOPED_BUFFER(ends);
    const char *whole = printable_text(canvas, cleaned, text);
    const char *shown = fit_text(canvas, ends, font, whole);
    if (!font.note && shown != whole)
        font.note = whole;
    show_text(canvas, at, font, shown);
}

// Images

// Of a PNG: on whole pixels, so that an image made for this box is not blurred.
static Rect snap_to_pixels(const Canvas *canvas, Rect box) {
    const Look *look = &canvas->look;
    cairo_user_to_device(canvas->cairo, &box.x, &box.y);
    cairo_identity_matrix(canvas->cairo);
    return (Rect){round(box.x), round(box.y), look_pixels(look, box.width),
                  look_pixels(look, box.height)};
}

// Destroys the surface. Finishing it first makes a PDF take its own copy of the pixels.
static void paint_surface(Canvas *canvas, Rect box, cairo_surface_t *surface) {
    cairo_t *cairo = canvas->cairo;
    if (cairo_surface_status(surface) == CAIRO_STATUS_SUCCESS) {
        double width = cairo_image_surface_get_width(surface);
        double height = cairo_image_surface_get_height(surface);
        cairo_save(cairo);
        if (canvas->look.format == PICTURE_PNG)
            box = snap_to_pixels(canvas, box);
        cairo_translate(cairo, box.x, box.y);
        cairo_scale(cairo, box.width / width, box.height / height);
        cairo_set_source_surface(cairo, surface, 0, 0);
        cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
        cairo_rectangle(cairo, 0, 0, width, height);
        cairo_fill(cairo);
        cairo_restore(cairo);
    } else {
        canvas->no_memory = true;
    }
    cairo_surface_finish(surface);
    cairo_surface_destroy(surface);
}

void canvas_packed_image(Canvas *canvas, Rect box, const char *png, size_t size) {
    if (is_svg(canvas))
        svg_image(&canvas->file, box, png, size);
    else
        paint_surface(canvas, box,
                      cairo_image_surface_create_from_png_stream(take_bytes, &(Unread){png, size}));
}

void canvas_image(Canvas *canvas, Rect box, const Image *image) {
    if (!is_svg(canvas)) {
        paint_surface(canvas, box, image_surface(image));
        return;
    }
    SCOPED_BUFFER(png);
    image_pack(image, png);
    canvas->no_memory |= png->failed;
    svg_image(&canvas->file, box, png->data, png->size);
}
