// Turns Reals into Numbers whose digits are in a pool. One check after the last is enough.
#pragma once

#include "form/precision.h"

#include <string.h>

typedef struct {
    Precision precision;
    Pool *pool;
    bool no_memory, overflowed;
} NumberWriter;

static inline Number written(NumberWriter *writer, Real x) {
    char text[REAL_TEXT_SIZE] = "";
    Number number = real_write(x, writer->precision.printed, text);
    writer->overflowed |= !isfinite(number.value);
    if (number.digits) {
        number.digits = pool_text(writer->pool, number.digits, strlen(number.digits));
        writer->no_memory |= !number.digits;
    }
    return number;
}

static inline bool writer_ok(const NumberWriter *writer, Error *err) {
    if (writer->overflowed)
        return FAIL(err,
                    "the forms are beyond the range of doubles; give the shape in larger units");
    return !writer->no_memory || out_of_memory(err);
}
