// Deflated data inside other formats.
#pragma once

#include "base/buffer.h"

// Appends exactly `expected` bytes from a zlib or gzip stream. Memory grows only as they arrive.
bool compress_unpack(Buffer *out, size_t expected, const void *packed, size_t size, Error *err);

typedef enum { WRAPPER_ZLIB, WRAPPER_GZIP } Wrapper;

// A failure is left in out, as for any addition to a buffer.
void compress_pack(Buffer *out, const void *bytes, size_t size, Wrapper wrapper);
