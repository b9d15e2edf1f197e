#include "draw/image.h"

#include <string.h>

bool image_init(Image *image, int width, int height, Pool *pool) {
    *image = (Image){width, height, POOL_NEW(pool, uint32_t, (size_t)width * height)};
    return image->pixels != NULL;
}

cairo_surface_t *image_surface(const Image *image) {
    return cairo_image_surface_create_for_data((unsigned char *)image->pixels, CAIRO_FORMAT_ARGB32,
                                               image->width, image->height, 4 * image->width);
}

// A failed buffer reports itself, so cairo need not unwind.
static cairo_status_t append_bytes(void *png, const unsigned char *bytes, unsigned size) {
    buffer_add(png, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

void surface_pack(cairo_surface_t *surface, Buffer *png) {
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

cairo_surface_t *surface_unpack(const char *png, size_t size) {
    return cairo_image_surface_create_from_png_stream(take_bytes, &(Unread){png, size});
}
