// Binary numbers of any type and byte order, at any alignment.
#pragma once

#include "io/scan.h"

#include <stdint.h>

typedef enum {
    SCALAR_I8,
    SCALAR_U8,
    SCALAR_I16,
    SCALAR_U16,
    SCALAR_I32,
    SCALAR_U32,
    SCALAR_I64,
    SCALAR_U64,
    SCALAR_F32,
    SCALAR_F64,
} ScalarType;

typedef enum { ENDIAN_LITTLE, ENDIAN_BIG } Endian;

size_t scalar_size(ScalarType type);
// Knows the names of PLY, VTK, GIFTI and NRRD ("uchar", "vtktypeint64", "NIFTI_TYPE_FLOAT32").
bool scalar_type_parse(Word name, ScalarType *type);

// The same for a code of NumPy, such as "<u2". Booleans are bytes.
bool scalar_type_parse_numpy(Word code, ScalarType *type, Endian *endian, Error *err);

// An unsigned integer of 1 to 8 bytes.
static inline uint64_t scalar_bits(const void *bytes, size_t size, Endian endian) {
    const unsigned char *byte = bytes;
    uint64_t bits = 0;
#pragma GCC unroll 8 // a fixed size then compiles to one load
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | byte[endian == ENDIAN_BIG ? i : size - 1 - i];
    return bits;
}

// Exact, but for integers beyond 2^53.
double scalar_read(const void *bytes, ScalarType type, Endian endian);
// An integer type must be able to hold the value.
void scalar_write(Buffer *out, double value, ScalarType type, Endian endian);
