#include "io/unicode.h"

#include "base/utf8.h"
#include "io/scalar.h"

static void add_utf8(Buffer *out, unsigned code) {
    static const unsigned lead[] = {0, 0xC0, 0xE0, 0xF0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_char(out, (char)(lead[following] | code >> (6 * following)));
    while (following-- > 0)
        buffer_char(out, (char)(0x80 | (code >> (6 * following) & 0x3F)));
}

static bool replace(Buffer *text, const Buffer *converted, Error *err) {
    buffer_truncate(text, 0);
    if (converted->size > 0)
        buffer_add(text, converted->data, converted->size);
    return buffer_ok(converted, err) && buffer_ok(text, err);
}

bool unicode_is_utf16(const Buffer *text) {
    uint64_t mark = text->size >= 2 ? scalar_bits(text->data, 2, ENDIAN_BIG) : 0;
    return mark == 0xFEFF || mark == 0xFFFE;
}

bool unicode_from_utf16(Buffer *text, Error *err) {
    if (!unicode_is_utf16(text))
        return true;
    Endian endian = text->data[0] == '\xFE' ? ENDIAN_BIG : ENDIAN_LITTLE;
    SCOPED_BUFFER(converted);
    for (size_t at = 2; at + 2 <= text->size; at += 2) {
        unsigned code = (unsigned)scalar_bits(text->data + at, 2, endian);
        if ((code & 0xFC00) == 0xD800 && at + 4 <= text->size) {
            at += 2;
            unsigned low = (unsigned)scalar_bits(text->data + at, 2, endian);
            code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        }
        add_utf8(converted, code);
    }
    return replace(text, converted, err);
}

bool unicode_is_utf8(const char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        length = (unsigned char)text[at] < 0x80 ? 1 : utf8_decode(text + at, &(unsigned){0});
        if (length == 0)
            return false;
    }
    return true;
}

bool unicode_from_windows_1252(Buffer *text, Error *err) {
    // Bytes 0x80 to 0x9F. The others are their own code points.
    static const unsigned short special[] = {
        0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
        0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    if (unicode_is_utf8(text->data, text->size))
        return true;
    SCOPED_BUFFER(converted);
    for (size_t at = 0; at < text->size; at++) {
        unsigned byte = (unsigned char)text->data[at];
        add_utf8(converted, byte >= 0x80 && byte < 0xA0 ? special[byte - 0x80] : byte);
    }
    return replace(text, converted, err);
}
