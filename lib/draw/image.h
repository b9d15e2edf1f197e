// Rectangles of pixels, and their PNG form.
#pragma once

#include "base/buffer.h"
#include "draw/color.h"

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

// These two append a PNG file, or mark the buffer as failed.
void image_pack(const Image *image, Buffer *png);
void surface_pack(cairo_surface_t *surface, Buffer *png);

// The caller destroys these surfaces, which report failure by their status. The first shares the
// image's pixels.
cairo_surface_t *image_surface(const Image *image);
cairo_surface_t *surface_unpack(const char *png, size_t size);
