// Linked into the sanitized build with --wrap. SHINV_FAIL_ALLOCATION=N makes our Nth allocation
// fail, and says so on standard error, so a test knows when it has passed the last one.
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *block, size_t size) __asm__("__wrap_realloc");

static long doomed;

__attribute__((constructor)) static void read_setting(void) {
    const char *setting = getenv("SHINV_FAIL_ALLOCATION");
    doomed = setting ? strtol(setting, NULL, 10) : 0;
}

static bool must_fail(void) {
    static atomic_long count;
    if (++count != doomed)
        return false;
    fputs("[allocation refused]\n", stderr);
    return true;
}

void *failing_calloc(size_t count, size_t size) {
    return must_fail() ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *block, size_t size) {
    return must_fail() ? NULL : real_realloc(block, size);
}
