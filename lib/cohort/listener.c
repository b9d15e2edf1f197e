#include "cohort/listener.h"

#include "base/limits.h"

#include <stdarg.h>
#include <stdio.h>

void listener_tell(const Listener *listener, bool left_out, const char *name, const char *format,
                   ...) {
    char text[4 * MAX_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    listener->hear(listener->context, left_out, name, text);
}
