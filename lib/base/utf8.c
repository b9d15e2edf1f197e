#include "base/utf8.h"

#include <string.h>

size_t utf8_decode(const char *text, unsigned *code) {
    static const unsigned least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned first = *code = (unsigned char)text[0];
    if (first < 0x80)
        return 1;
    if (first < 0xc0 || first >= 0xf8)
        return 0;
    size_t length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    *code = first & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if (!utf8_continues(text[i]))
            return 0;
        *code = *code << 6 | (text[i] & 0x3f);
    }
    bool surrogate = *code >= 0xd800 && *code < 0xe000;
    return *code < least_code[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

static bool is_printable(unsigned code) {
    bool control = code < ' ' || (code >= 0x7f && code < 0xa0);
    bool noncharacter = (code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code < 0xfdf0);
    return !control && !noncharacter;
}

// Returns the text after the character.
static const char *add_printable(Buffer *buffer, const char *text) {
    unsigned code;
    size_t length = utf8_decode(text, &code);
    if (length > 0 && is_printable(code))
        buffer_add(buffer, text, length);
    else
        buffer_text(buffer, REPLACEMENT_CHARACTER);
    return text + (length > 0 ? length : 1);
}

void buffer_printable(Buffer *buffer, const char *text) {
    while (*text)
        text = add_printable(buffer, text);
}

void buffer_xml(Buffer *buffer, const char *text) {
    static const char special[] = "&<>\"";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    while (*text) {
        const char *found = strchr(special, *text);
        if (found)
            buffer_text(buffer, entities[found - special]);
        text = found ? text + 1 : add_printable(buffer, text);
    }
}
