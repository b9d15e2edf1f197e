#include "base/buffer.h"

#include "base/number.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static bool grow(Buffer *buffer, size_t size) {
    size_t needed = buffer->size + size + 1, capacity = 2 * buffer->capacity + 256;
    capacity = capacity > needed ? capacity : needed;
    char *data =
        size < SIZE_MAX / 2 ? pool_resize(&buffer->owner, buffer->data, capacity, 1) : NULL;
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void *buffer_extend(Buffer *buffer, size_t size) {
    if (buffer->failed || (size >= buffer->capacity - buffer->size && !grow(buffer, size))) {
        buffer->failed = true;
        return NULL;
    }
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return buffer->data + buffer->size - size;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t size) {
    char *target = buffer_extend(buffer, size);
    if (target && size > 0)
        memcpy(target, bytes, size);
}

void buffer_char(Buffer *buffer, char character) {
    buffer_add(buffer, &character, 1);
}

void buffer_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *target = buffer_extend(buffer, length);
    va_start(arguments, format);
    if (target)
        vsnprintf(target, length + 1, format, arguments);
    va_end(arguments);
}

void buffer_number(Buffer *buffer, double value) {
    char text[NUMBER_TEXT_SIZE];
    buffer_add(buffer, text, number_format(text, value));
}

void buffer_integer(Buffer *buffer, long long value) {
    char text[NUMBER_TEXT_SIZE];
    buffer_add(buffer, text, (size_t)snprintf(text, sizeof text, "%lld", value));
}

void buffer_truncate(Buffer *buffer, size_t size) {
    if (size >= buffer->size)
        return;
    buffer->size = size;
    buffer->data[size] = '\0';
}

void *buffer_release(Buffer *buffer, Pool *pool) {
    void *data = buffer_extend(buffer, 0) ? buffer->data : NULL;
    if (data)
        pool_absorb(pool, &buffer->owner);
    buffer_clear(buffer);
    return data;
}

void buffer_clear(Buffer *buffer) {
    pool_clear(&buffer->owner);
    *buffer = (Buffer){0};
}
