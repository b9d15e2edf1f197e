// Why something failed, in words for the user: the cause, the place and what to do.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct {
    char message[1024];
} Error;

// The arguments may include err->message itself, to add context to a callee's message.
PRINTF_LIKE(2) void error_set(Error *err, const char *format, ...);

// `return FAIL(err, ...);` from a function that returns true on success.
#define FAIL(err, ...) (error_set(err, __VA_ARGS__), false)

static inline bool out_of_memory(Error *err) {
    return FAIL(err, "out of memory");
}

// Such a failure is not worth another try.
bool is_out_of_memory(const Error *err);

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}
