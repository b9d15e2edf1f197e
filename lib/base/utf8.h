// Names are UTF-8 by custom only, so whatever writes them to JSON or XML must check.
#pragma once

#include "base/buffer.h"

#define REPLACEMENT_CHARACTER "\ufffd"

static inline bool utf8_continues(char byte) {
    return (byte & 0xc0) == 0x80;
}

// Adds text with REPLACEMENT_CHARACTER for broken bytes, control codes and non-characters.
void buffer_printable(Buffer *buffer, const char *text);
// The same, escaped for the text or an attribute of an XML element.
void buffer_xml(Buffer *buffer, const char *text);

// A copy in Unicode's composed form (NFC), so that texts which look the same are the same; and one
// that is in lower case as well. Bytes that are not UTF-8 stay as they are. NULL if memory runs
// out.
char *utf8_composed(const char *text, Pool *pool);
char *utf8_folded(const char *text, Pool *pool);
