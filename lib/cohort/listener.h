// Where the work on a cohort sends what it has to say, since the library prints nothing.
#pragma once

#include "base/error.h"

typedef struct {
    // left_out tells that a shape was excluded; otherwise it is a note or a warning.
    void (*hear)(void *context, bool left_out, const char *text);
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
} Listener;

PRINTF_LIKE(2) void tell_note(const Listener *listener, const char *format, ...);
PRINTF_LIKE(2) void tell_left_out(const Listener *listener, const char *format, ...);
