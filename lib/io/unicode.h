// Text as Windows and spreadsheets save it.
#pragma once

#include "base/buffer.h"

// A NUL must follow the text.
bool unicode_is_utf8(const char *text, size_t size);
bool unicode_is_utf16(const Buffer *text);

// Each rewrites the buffer as UTF-8 if it is in that encoding, and otherwise leaves it. UTF-16 is
// known by its byte-order mark, and Windows-1252 by not being valid UTF-8.
bool unicode_from_utf16(Buffer *text, Error *err);
bool unicode_from_windows_1252(Buffer *text, Error *err);
