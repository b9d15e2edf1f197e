#include "support/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_CASES = 128, FULL_TRIALS = 1000, EXIT_SKIPPED = 77 };

static struct {
    const char *name;
    TestBody body;
} cases[MAX_CASES];
static int case_count;
static Error last_error;

void check_register(const char *name, TestBody body) {
    CHECK(case_count < MAX_CASES);
    cases[case_count].name = name;
    cases[case_count++].body = body;
}

void check_fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s:%d: ", file, line);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\nlast error: %s\n", last_error.message);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}

int trial_count(int usual) {
    const char *full = getenv("SHINV_FULL");
    return full && strcmp(full, "1") == 0 ? FULL_TRIALS : usual;
}

const char *check_shared_path(Pool *pool, const char *relative) {
    if (access("../shared", R_OK) != 0)
        _exit(EXIT_SKIPPED);
    return pool_printf(pool, "../shared/%s", relative);
}

static void run_case(const char *name) {
    int i = 0;
    while (i < case_count && strcmp(cases[i].name, name) != 0)
        i++;
    CHECK(i < case_count);
    SCOPED_POOL(pool);
    cases[i].body(pool, &last_error);
}

int main(int argc, char **argv) {
    for (int i = 0; argc == 1 && i < case_count; i++)
        puts(cases[i].name);
    for (int i = 1; i < argc; i++)
        run_case(argv[i]);
    return EXIT_SUCCESS;
}
