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
