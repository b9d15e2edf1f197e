// Counting the messages that repeat, so that only the first few of each are printed.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { SHOWN_REPEATS = 5 };

typedef struct {
    char pattern[96]; // its start, without what varies
    char text[512];   // the first of them, without its shape's name
    char names[512];  // of the shapes whose messages were not printed, as far as they fit
    int status;
    size_t count;
} Repeat;

// Zero-initialize to start.
typedef struct {
    Repeat items[64];
    int count;
} Repeats;

// Counts a message about the shape of that name, and says whether to print it.
bool repeats_admit(Repeats *repeats, const char *name, const char *text, int status);
