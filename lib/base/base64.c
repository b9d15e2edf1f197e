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

static int digit_value(char digit) {
    if (digit >= 'A' && digit <= 'Z')
        return digit - 'A';
    if (digit >= 'a' && digit <= 'z')
        return digit - 'a' + 26;
    if (digit >= '0' && digit <= '9')
        return digit - '0' + 52;
    return digit == '+' ? 62 : digit == '/' ? 63 : -1;
}

bool base64_decode(Buffer *bytes, size_t size, const char **text, const char *end) {
    const char *at = *text;
    while (at < end && bytes->size < size && !bytes->failed) {
        unsigned group = 0;
        int digits = 0;
        for (; at < end && digits < 4; at++) {
            int value = digit_value(*at);
            if (value >= 0)
                group |= (unsigned)value << (18 - 6 * digits++);
            else if (*at == '=' && digits > 0)
                break;
            else if (*at != '=' && (unsigned char)*at > ' ')
                return false;
        }
        if (digits > 1)
            buffer_add(bytes, (unsigned char[]){group >> 16, group >> 8 & 255, group & 255},
                       (size_t)digits - 1);
    }
    *text = at;
    return true;
}
