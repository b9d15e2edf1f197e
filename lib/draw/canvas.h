// A page that becomes a PNG, an SVG or a PDF. Lengths are CSS pixels, from the top left corner.
#pragma once

#include "base/buffer.h"
#include "draw/look.h"
#include "draw/pen.h"

#include <cairo.h>
#include <stdint.h>

typedef struct {
    int width, height;
    uint32_t *pixels; // by rows from the top: 0xAARRGGBB, the colour multiplied by the opacity
} Image;

// All transparent. False if memory runs out.
bool image_init(Image *image, int width, int height, Pool *pool);

static inline uint32_t opaque_pixel(Color color) {
    return 0xff000000 | color_hex(color);
}

// Appends a PNG file, or marks the buffer as failed.
void image_pack(const Image *image, Buffer *png);

// Drawing never fails: a lack of memory sets `no_memory`, which canvas_finish reports.
typedef struct {
    Look look;
    bool no_memory;
    // Private.
    cairo_t *cairo; // measures text in every format, and draws all but the SVG
    Buffer file;    // an SVG or a PDF, so far
} Canvas;

// Text can be measured from now on.
void canvas_open(Canvas *canvas, Look look);
// Starts the white page, which lacks all above `top`. On a vast one, look.zoom is lowered to what a
// PNG can hold.
void canvas_begin(Canvas *canvas, double width, double top, double bottom);
// Appends the file.
bool canvas_finish(Canvas *canvas, Buffer *out, Error *err);
void canvas_close(Canvas *canvas);

void canvas_path(Canvas *canvas, const Point *points, int count, Pen pen);
void canvas_line(Canvas *canvas, Point from, Point to, Pen pen);
void canvas_rect(Canvas *canvas, Rect box, Pen pen);
void canvas_disc(Canvas *canvas, Point center, double radius, Color color);

// Text may hold any bytes. at.y is the middle of a capital letter.
PRINTF_LIKE(4) void canvas_text(Canvas *canvas, Point at, Font font, const char *format, ...);
double canvas_text_width(Canvas *canvas, Font font, const char *text);

// Each stretches its image over the box.
void canvas_image(Canvas *canvas, Rect box, const Image *image);
void canvas_packed_image(Canvas *canvas, Rect box, const char *png, size_t size);
