// The numbers that the algebra starts from and ends with, in doubles or with more digits.
#pragma once

#include "harm/coef.h"

#include <float.h>

// A precision is a number of bits in this range, or DOUBLE_PRECISION.
enum { DOUBLE_PRECISION = 0, MIN_PRECISION = 53, MAX_PRECISION = 1024 };
enum { MAX_WORKING_BITS = MAX_PRECISION + 128 };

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

// digits is NULL unless the number has more of them than value holds.
typedef struct {
    double value;
    const char *digits;
} Number;

// Makes Numbers whose digits are in a pool. One check after the last is enough.
typedef struct {
    Precision precision;
    Pool *pool;
    bool no_memory, overflowed;
} NumberWriter;

static inline bool writer_ok(const NumberWriter *writer, Error *err) {
    if (writer->overflowed)
        return FAIL(err,
                    "the forms are beyond the range of doubles; give the shape in larger units");
    return !writer->no_memory || out_of_memory(err);
}

// One model of a shape, as coefficients or as binary forms. The rows and columns are those of
// formats/forms.md. It borrows its numbers.
typedef struct {
    Model model;
    int degree;
    bool forms;
    const double *values;
    const char *const *digits; // NULL, or the same numbers in full
    int row_stride, column_stride;
    Scale scale;        // what the invariants are to divide it by
    Number mean_radius; // for SCALE_F0
} Expansion;

static inline int expansion_columns(Model model, bool forms) {
    return model->channels * (forms ? 2 : 1);
}

// How many coefficients it has, or complex entries if it is of forms.
static inline int expansion_size(const Expansion *expansion) {
    return expansion->model->channels * harmonic_count(expansion->degree);
}

static inline Number expansion_at(const Expansion *expansion, int row, int column) {
    int index = row * expansion->row_stride + column * expansion->column_stride;
    return (Number){expansion->values[index], expansion->digits ? expansion->digits[index] : NULL};
}

static inline Expansion expansion_of_coef(const Coef *coef) {
    return (Expansion){.model = coef->model,
                       .degree = coef->degree,
                       .values = coef->values,
                       .row_stride = 1,
                       .column_stride = harmonic_count(coef->degree)};
}
