// What the commands that take --precision share.
#pragma once

#include "form/expansion.h"
#include "io/table/writer.h"

#define OPTION_PRECISION(target)                                                                   \
    {                                                                                              \
        "precision", .argument = "BITS", .integer = (target), .min = MIN_PRECISION,                \
                     .max = MAX_PRECISION,                                                         \
                     .help = "compute and print with this many bits, 53 to 1024 [doubles]"         \
    }

// With all the digits that the number has.
static inline void table_exact(Table *table, Number number) {
    if (number.digits)
        table_digits(table, number.digits);
    else
        table_number(table, number.value);
}
