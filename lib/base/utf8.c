#include "base/utf8.h"

#include <string.h>
#include <unictype.h>
#include <unistr.h>

// Returns the text after the character.
static const char *add_printable(Buffer *buffer, const char *text) {
    ucs4_t code;
    int length = u8_strmbtouc(&code, (const uint8_t *)text);
    if (length > 0 && !uc_is_general_category_withtable(code, UC_CATEGORY_MASK_Cc) &&
        !uc_is_property_not_a_character(code))
        buffer_add(buffer, text, (size_t)length);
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
