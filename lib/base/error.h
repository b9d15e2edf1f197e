// Why something failed: a kind for the caller, and the cause and place in words for the user.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

// The mathematics knows no command or option. stage/remedy.c says what to do about each kind.
typedef enum {
    ERROR_OTHER, // the message says all there is to say
    ERROR_MEMORY,
    ERROR_DAMAGED_MESH,
    ERROR_COARSE_MESH,
    ERROR_EDGE_TOO_SHORT,
    ERROR_BAD_MAP,
    ERROR_INSIDE_OUT,
    ERROR_OFF_CENTER,
    ERROR_DEGREE_TOO_HIGH,
    ERROR_DEGREE_TOO_LOW,
    ERROR_NEEDS_RADIAL,
    ERROR_WEAK_FRAME,
    ERROR_SYMMETRIC,
    ERROR_OVERFLOW,
    ERROR_OUTSIDE_CHART,
    ERROR_SEVERAL_DATASETS,
    ERROR_KIND_COUNT
} ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[1024];
} Error;

// The arguments may include err->message itself.
PRINTF_LIKE(3) void error_set(Error *err, ErrorKind kind, const char *format, ...);

// `return FAIL(err, ...);` from a function that returns true on success.
#define FAIL_AS(err, kind, ...) (error_set(err, kind, __VA_ARGS__), false)
#define FAIL(err, ...) FAIL_AS(err, ERROR_OTHER, __VA_ARGS__)
// The same to add context to a callee's message, whose kind stays.
#define FAIL_AGAIN(err, ...) FAIL_AS(err, (err)->kind, __VA_ARGS__)

static inline bool out_of_memory(Error *err) {
    return FAIL_AS(err, ERROR_MEMORY, "out of memory");
}

// The same from a function that returns a pointer.
static inline void *null_for_memory(Error *err) {
    out_of_memory(err);
    return NULL;
}

// Such a failure is not worth another try.
static inline bool is_out_of_memory(const Error *err) {
    return err->kind == ERROR_MEMORY;
}

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}
