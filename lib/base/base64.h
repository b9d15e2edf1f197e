// Base64 (RFC 4648).
#pragma once

#include "base/buffer.h"

// On one line, with padding.
void base64_encode(Buffer *text, const void *bytes, size_t size);
// Decodes from *text until `bytes` holds at least size bytes or the text ends, and moves *text on.
// Blanks are skipped, and more data may follow padding. False at a character that is not base64.
bool base64_decode(Buffer *bytes, size_t size, const char **text, const char *end);
