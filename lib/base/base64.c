#include "base/base64.h"

#include <nettle/base64.h>
#include <string.h>

void base64_encode(Buffer *text, const void *bytes, size_t size) {
    char *room = buffer_extend(text, BASE64_ENCODE_RAW_LENGTH(size));
    if (room && size > 0)
        base64_encode_raw(room, size, bytes);
}

bool base64_decode(Buffer *bytes, size_t size, const char **text, const char *end) {
    struct base64_decode_ctx state;
    base64_decode_init(&state);
    // It stops between groups of four characters, so that the next call needs no state.
    while (*text < end && (bytes->size < size || !base64_decode_final(&state))) {
        size_t length = bytes->size < size ? size - bytes->size : 1, count = 0;
        length = length < (size_t)(end - *text) ? length : (size_t)(end - *text);
        const char *padding = memchr(*text, '=', length);
        length = padding ? (size_t)(padding - *text) : length;
        size_t before = bytes->size;
        uint8_t *room = buffer_extend(bytes, BASE64_DECODE_LENGTH(length));
        if (!room)
            return true; // the buffer holds the failure
        if (!base64_decode_update(&state, &count, room, length, *text))
            return false;
        buffer_truncate(bytes, before + count);
        *text += length + (padding != NULL);
        if (padding)
            base64_decode_init(&state);
    }
    return true;
}
