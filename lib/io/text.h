// Text in other encodings than UTF-8. They are named as for iconv.
#pragma once

#include "base/buffer.h"

bool text_encoding_is_known(const char *encoding);
bool text_is_utf8(const char *text, size_t size);
// Whether it starts with the byte-order mark of UTF-16.
bool text_is_utf16(const Buffer *text);

// Rewrites the text as UTF-8, from the encoding of its byte-order mark, or else from the named one
// unless that is NULL. The mark stays, so a second call changes nothing. A failure keeps the text.
bool text_decode(Buffer *text, const char *encoding, Error *err);
// The same from Windows-1252, with '?' for the five bytes that it leaves undefined.
bool text_decode_windows_1252(Buffer *text, Error *err);
