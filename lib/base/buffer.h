// A growing run of bytes: text being built, or an array whose length is not known in advance.
#pragma once

#include "base/pool.h"

// Zero-initialize to start. Once memory runs out, `failed` stays set and additions are ignored, so
// one check after the last addition is enough. Non-NULL data is always followed by a NUL.
typedef struct {
    char *data;
    size_t size, capacity;
    Pool owner;
    bool failed;
} Buffer;

// Adds size bytes for the caller to fill. NULL on failure.
void *buffer_extend(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
void buffer_char(Buffer *buffer, char character);
void buffer_text(Buffer *buffer, const char *text);
PRINTF_LIKE(2) void buffer_printf(Buffer *buffer, const char *format, ...);
// A short decimal that reads back exactly.
void buffer_number(Buffer *buffer, double value);
void buffer_integer(Buffer *buffer, long long value);

// Shortens the contents, keeping the memory.
void buffer_truncate(Buffer *buffer, size_t size);
// Hands the bytes over to pool without copying, and empties the buffer. NULL if it had failed.
void *buffer_release(Buffer *buffer, Pool *pool);
void buffer_clear(Buffer *buffer);

static inline bool buffer_ok(const Buffer *buffer, Error *err) {
    return !buffer->failed || out_of_memory(err);
}

// Declares `Buffer *name`, cleared at the end of the block.
#define SCOPED_BUFFER(name)                                                                        \
    SCOPED(buffer_clear) Buffer name##_storage = {0};                                              \
    Buffer *const name = &name##_storage
