// Where the work on a cohort sends what it has to say, since the library prints nothing.
#pragma once

#include "base/error.h"

typedef struct {
    // left_out tells that a shape was excluded; otherwise it is a note or a warning.
    void (*hear)(void *context, bool left_out, const char *text);
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
} Listener;

PRINTF_LIKE(3) void listener_tell(const Listener *listener, bool left_out, const char *format, ...);
#define tell_note(listener, ...) listener_tell(listener, false, __VA_ARGS__)
#define tell_left_out(listener, ...) listener_tell(listener, true, __VA_ARGS__)
