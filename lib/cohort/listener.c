#include "cohort/listener.h"

#include "base/limits.h"

#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 3, 0))) static void tell(const Listener *listener, bool left_out,
                                                       const char *format, va_list arguments) {
    char text[4 * MAX_NAME_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    listener->hear(listener->context, left_out, text);
}

void tell_note(const Listener *listener, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(listener, false, format, arguments);
    va_end(arguments);
}

void tell_left_out(const Listener *listener, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(listener, true, format, arguments);
    va_end(arguments);
}
