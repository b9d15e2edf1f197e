#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error *err, ErrorKind kind, const char *format, ...) {
    Error fresh = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *err = fresh;
}
