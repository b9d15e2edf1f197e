// The labels that a user asks for, as numbers and ranges.
#pragma once

#include "base/error.h"
#include "base/pool.h"

// Both ends are included.
typedef struct {
    long long first, last;
} LabelRange;

// No ranges at all stand for every label.
typedef struct {
    LabelRange *ranges;
    int count;
} LabelChoice;

#define LABEL_SEPARATORS ",;+ \t"

// Reads "17" or "10-13" up to a separator or the end, which it returns. NULL if there is neither.
const char *label_range_parse(const char *text, LabelRange *range);
// From text such as "4,10-13,17".
bool label_choice_parse(LabelChoice *choice, const char *text, Pool *pool, Error *err);
bool label_is_chosen(LabelChoice choice, long long label);
