// How many bits the algebra works with.
#pragma once

#include "form/expansion.h"

#include <float.h>

typedef struct {
    int bits;    // to compute with
    int printed; // the precision that was asked for
} Precision;

// Guard bits make every printed digit right, unless the result cancels by more.
enum { GUARD_BITS = 64, RESCUE_BITS = 192 };

static inline Precision working_precision(int precision) {
    return (Precision){precision == DOUBLE_PRECISION ? DBL_MANT_DIG : precision + GUARD_BITS,
                       precision};
}

// Of the coefficients. Unless more digits are asked for, they are doubles a few roundings off.
static inline int trusted_bits(int precision) {
    return precision == DOUBLE_PRECISION ? DBL_MANT_DIG - 4 : precision;
}
