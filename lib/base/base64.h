// Base64 (RFC 4648).
#pragma once

#include "base/buffer.h"

// On one line, with padding.
void base64_encode(Buffer *text, const void *bytes, size_t size);
