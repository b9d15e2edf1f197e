// Where the work on a cohort sends what it has to say, since the library prints nothing.
#pragma once

#include "base/error.h"

typedef struct {
    // left_out tells that a shape was excluded; otherwise it is a note or a warning. name is that
    // of what it concerns if many may get this message, and otherwise NULL.
    void (*hear)(void *context, bool left_out, const char *name, const char *text);
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
} Listener;

PRINTF_LIKE(4)
void listener_tell(const Listener *listener, bool left_out, const char *name, const char *format,
                   ...);
#define tell_note(listener, ...) listener_tell(listener, false, NULL, __VA_ARGS__)
#define tell_left_out(listener, name, ...) listener_tell(listener, true, name, __VA_ARGS__)
