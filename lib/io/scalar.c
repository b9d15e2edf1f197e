#include "io/scalar.h"

#include <string.h>
#include <strings.h>

size_t scalar_size(ScalarType type) {
    static const size_t sizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
    return sizes[type];
}

bool scalar_type_parse(const char *name, size_t length, ScalarType *type) {
    static const char *const prefixes[] = {"vtktype", "NIFTI_TYPE_"};
    static const char *const names[][3] = {
        [SCALAR_I8] = {"int8", "char", "signed_char"},
        [SCALAR_U8] = {"uint8", "uchar", "unsigned_char"},
        [SCALAR_I16] = {"int16", "short"},
        [SCALAR_U16] = {"uint16", "ushort", "unsigned_short"},
        [SCALAR_I32] = {"int32", "int", "vtkIdType"},
        [SCALAR_U32] = {"uint32", "uint", "unsigned_int"},
        [SCALAR_I64] = {"int64", "long"},
        [SCALAR_U64] = {"uint64", "unsigned_long"},
        [SCALAR_F32] = {"float32", "float"},
        [SCALAR_F64] = {"float64", "double"},
    };
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        size_t skip = strlen(prefixes[i]);
        if (length > skip && strncasecmp(name, prefixes[i], skip) == 0) {
            name += skip;
            length -= skip;
        }
    }
    for (*type = SCALAR_I8; *type <= SCALAR_F64; ++*type)
        for (int i = 0; i < 3; i++) {
            const char *known = names[*type][i];
            if (known && strlen(known) == length && strncasecmp(name, known, length) == 0)
                return true;
        }
    return false;
}

typedef union {
    uint32_t bits;
    float value;
} Single;

typedef union {
    uint64_t bits;
    double value;
} Double;

double scalar_read(const void *bytes, ScalarType type, Endian endian) {
    uint64_t bits = scalar_bits(bytes, scalar_size(type), endian);
    switch (type) {
    case SCALAR_I8:
        return (int8_t)bits;
    case SCALAR_I16:
        return (int16_t)bits;
    case SCALAR_I32:
        return (int32_t)bits;
    case SCALAR_I64:
        return (double)(int64_t)bits;
    case SCALAR_F32:
        return (Single){.bits = (uint32_t)bits}.value;
    case SCALAR_F64:
        return (Double){.bits = bits}.value;
    default:
        return (double)bits;
    }
}

void scalar_write(Buffer *out, double value, ScalarType type, Endian endian) {
    uint64_t bits = type == SCALAR_F64   ? (Double){.value = value}.bits
                    : type == SCALAR_F32 ? (Single){.value = (float)value}.bits
                                         : (uint64_t)(int64_t)value;
    size_t size = scalar_size(type);
    unsigned char bytes[sizeof bits];
    for (size_t i = 0; i < size; i++)
        bytes[endian == ENDIAN_BIG ? size - 1 - i : i] = (unsigned char)(bits >> (8 * i));
    buffer_add(out, bytes, size);
}
