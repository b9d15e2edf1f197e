// A run of numbers that a format stores as text or in binary, read one at a time.
#pragma once

#include "io/scalar.h"
#include "io/scan.h"

// A copy keeps its own place.
typedef struct {
    Scan scan;
    bool binary;
    ScalarType type;
    Endian endian;
} Values;

// In text, line ends count as blanks. False if no number comes next.
bool values_next(Values *values, double *value);
bool values_triple(Values *values, double triple[3]);
bool values_skip(Values *values, size_t count);
// As doubles.
bool values_append(Values *values, size_t count, Buffer *numbers, Error *err);
// The next number, if it is whole and not negative.
bool values_count(Values *values, size_t *count);

// The next word of this line, as scalar_type_parse takes it.
bool scan_scalar_type(Scan *scan, ScalarType *type, Error *err);

// As scan_complain, for text or binary data.
void values_complain(const Values *values, Error *err);
#define LACKING(values, err, ...)                                                                  \
    (error_set(err, ERROR_OTHER, __VA_ARGS__), values_complain(values, err), false)
