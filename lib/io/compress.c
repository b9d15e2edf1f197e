#include "io/compress.h"

#define ZLIB_CONST
#include <zlib.h>

enum { CHUNK = 1 << 16, GZIP_WINDOW = 16 + MAX_WBITS, EITHER_WINDOW = 32 + MAX_WBITS };

// Runs inflate or deflate until the stream ends or fails, or out has more than limit bytes.
static int run_zlib(z_stream *stream, int (*step)(z_stream *, int), int last_flush, size_t size,
                    Buffer *out, size_t limit) {
    int status = Z_OK;
    while (status == Z_OK && out->size <= limit) {
        if (stream->avail_in == 0) {
            stream->avail_in = size < CHUNK ? (unsigned)size : CHUNK;
            size -= stream->avail_in;
        }
        stream->next_out = buffer_extend(out, CHUNK);
        if (!stream->next_out)
            return Z_MEM_ERROR;
        stream->avail_out = CHUNK;
        status = step(stream, size == 0 ? last_flush : Z_NO_FLUSH);
        buffer_truncate(out, out->size - stream->avail_out);
    }
    return status;
}

bool compress_unpack(Buffer *out, size_t expected, const void *packed, size_t size, Error *err) {
    z_stream stream = {.next_in = packed};
    if (inflateInit2(&stream, EITHER_WINDOW) != Z_OK)
        return out_of_memory(err);
    size_t start = out->size;
    int status = run_zlib(&stream, inflate, Z_NO_FLUSH, size, out, start + expected);
    inflateEnd(&stream);
    size_t found = out->size - start;
    if (status == Z_MEM_ERROR)
        return out_of_memory(err);
    if (found > expected)
        return FAIL(err, "its packed data is longer than the %zu bytes declared", expected);
    if (status != Z_STREAM_END)
        return FAIL(err, "its packed data is damaged or cut off");
    return found == expected ||
           FAIL(err, "its packed data holds %zu of the %zu bytes declared", found, expected);
}

void compress_pack(Buffer *out, const void *bytes, size_t size, Wrapper wrapper) {
    z_stream stream = {.next_in = bytes};
    int window = wrapper == WRAPPER_GZIP ? GZIP_WINDOW : MAX_WBITS;
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window, MAX_MEM_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK ||
        run_zlib(&stream, deflate, Z_FINISH, size, out, (size_t)-1) != Z_STREAM_END)
        out->failed = true;
    deflateEnd(&stream);
}
