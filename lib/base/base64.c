#include "base/base64.h"

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void base64_encode(Buffer *text, const void *bytes, size_t size) {
    const unsigned char *source = bytes;
    char *out = buffer_extend(text, (size + 2) / 3 * 4);
    for (size_t start = 0; out && start < size; start += 3) {
        unsigned group = 0;
        for (size_t k = 0; k < 3; k++)
            group = group << 8 | (start + k < size ? source[start + k] : 0);
        for (size_t k = 0; k < 4; k++)
            *out++ = start + k <= size ? ALPHABET[group >> (18 - 6 * k) & 63] : '=';
    }
}
