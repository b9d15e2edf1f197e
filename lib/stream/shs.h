// Reading and writing the stream of formats/shs.md.
#pragma once

#include "base/input.h"
#include "stream/record.h"

#define SHS_HEADER "shinv-stream 1\n"
#define SHS_TRAILER "end-stream\n"

// Whether the input starts like a stream, of any version.
bool shs_recognize(Input *input);

// Start with `ShsReader reader = {.input = input};`.
typedef struct {
    Input *input;
    size_t line; // a binary array counts as one
    bool inside; // between a header and its trailer
} ShsReader;

typedef enum { SHS_RECORD, SHS_END, SHS_BROKEN } ShsResult;

// Reads into an empty record, which the caller clears whatever the result.
ShsResult shs_read(ShsReader *reader, Record *record, Error *err);

// By default, arrays of the record's own domain are text and the others binary.
typedef enum { ENCODING_DEFAULT, ENCODING_TEXT, ENCODING_BINARY } Encoding;

void shs_write(Buffer *out, const Record *record, Encoding encoding);

// Between this machine's byte order and the stream's, either way.
static inline void shs_order_bytes(char *values, size_t count, size_t size) {
    for (size_t i = 0; __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ && i < count; i++, values += size) {
        for (size_t low = 0, high = size - 1; low < high; low++, high--) {
            char byte = values[low];
            values[low] = values[high];
            values[high] = byte;
        }
    }
}
