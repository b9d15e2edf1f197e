// Numbers to and from text: exact, and in the C locale, which no command leaves.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { NUMBER_TEXT_SIZE = 32 };

// Each reads the number that starts exactly at text, not looking at end or beyond, and returns the
// byte after it, or NULL if there is none. number_parse rounds correctly and also reads "nan" and
// "inf", so callers check isfinite. integer_parse returns NULL on overflow.
const char *number_parse(const char *text, const char *end, double *value);
const char *integer_parse(const char *text, const char *end, long long *value);
// Whether the whole text is one finite number.
bool number_from_text(const char *text, double *value);

// Writes at most 17 digits that read back exactly, and a NUL. Returns the length.
size_t number_format(char text[NUMBER_TEXT_SIZE], double value);
