// Unit tests. A file defines its cases with TEST; the program runs those named, or lists them all.
#pragma once

#include "base/pool.h"

#include <math.h>

// A case gets a pool that is cleared after it, and an Error that a failed CHECK prints.
typedef void (*TestBody)(Pool *pool, Error *err);

void check_register(const char *name, TestBody body);
PRINTF_LIKE(3) _Noreturn void check_fail(const char *file, int line, const char *format, ...);

#define TEST(name)                                                                                 \
    static void test_##name(Pool *pool, Error *err);                                               \
    __attribute__((constructor)) static void register_##name(void) {                               \
        check_register(#name, test_##name);                                                        \
    }                                                                                              \
    static void test_##name(__attribute__((unused)) Pool *pool, __attribute__((unused)) Error *err)

#define CHECK(condition) ((condition) ? (void)0 : check_fail(__FILE__, __LINE__, "%s", #condition))

#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    check_near(__FILE__, __LINE__, #actual, actual, expected, tolerance)

static inline void check_near(const char *file, int line, const char *text, double actual,
                              double expected, double tolerance) {
    if (!(fabs(actual - expected) <= tolerance))
        check_fail(file, line, "%s is %.17g, not %.17g within %g", text, actual, expected,
                   tolerance);
}

// How many trials a sampled case makes: `usual`, or 1,000 with SHINV_FULL=1.
int trial_count(int usual);

// The path of a file in the shared data folder. Skips the case if the folder is absent.
const char *check_shared_path(Pool *pool, const char *relative);
