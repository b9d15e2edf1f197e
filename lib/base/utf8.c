#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>
#include <unicase.h>
#include <unictype.h>
#include <uninorm.h>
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

static char *normal_copy(const char *text, bool fold, Pool *pool) {
    const uint8_t *bytes = (const uint8_t *)text;
    size_t length = strlen(text), size;
    if (length == 0 || u8_check(bytes, length))
        return pool_text(pool, text, length);
    uint8_t *normal = fold ? u8_casefold(bytes, length, NULL, UNINORM_NFC, NULL, &size)
                           : u8_normalize(UNINORM_NFC, bytes, length, NULL, &size);
    char *copy = normal ? pool_text(pool, (char *)normal, size) : NULL;
    free(normal);
    return copy;
}

char *utf8_composed(const char *text, Pool *pool) {
    return normal_copy(text, false, pool);
}

char *utf8_folded(const char *text, Pool *pool) {
    return normal_copy(text, true, pool);
}
