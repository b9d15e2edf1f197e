#include "io/scalar.h"

size_t scalar_size(ScalarType type) {
    static const size_t sizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
    return sizes[type];
}

bool scalar_type_parse(Word name, ScalarType *type) {
    static const char *const spellings[] = {
        [SCALAR_I8] = "int8|int8_t|char|signed char",
        [SCALAR_U8] = "uint8|uint8_t|uchar|unsigned char",
        [SCALAR_I16] = "int16|int16_t|short|short int|signed short|signed short int",
        [SCALAR_U16] = "uint16|uint16_t|ushort|unsigned short|unsigned short int",
        [SCALAR_I32] = "int32|int32_t|int|signed int|vtkIdType",
        [SCALAR_U32] = "uint32|uint32_t|uint|unsigned int",
        [SCALAR_I64] =
            "int64|int64_t|long|long long|long long int|signed long long|signed long long int",
        [SCALAR_U64] =
            "uint64|uint64_t|unsigned long|ulonglong|unsigned long long|unsigned long long int",
        [SCALAR_F32] = "float32|float",
        [SCALAR_F64] = "float64|double",
    };
    Scan rest = {name.text, name.text, name.text + name.length};
    scan_prefix(&rest, "vtktype");
    scan_prefix(&rest, "NIFTI_TYPE_");
    for (ScalarType known = SCALAR_I8; known <= SCALAR_F64; known++)
        if (word_is_among((Word){rest.at, scan_left(&rest)}, spellings[known])) {
            *type = known;
            return true;
        }
    return false;
}

bool scalar_type_parse_numpy(Word code, ScalarType *type, Endian *endian, Error *err) {
    static const char *const codes[] = {
        [SCALAR_I8] = "i1",  [SCALAR_U8] = "u1",  [SCALAR_I16] = "i2", [SCALAR_U16] = "u2",
        [SCALAR_I32] = "i4", [SCALAR_U32] = "u4", [SCALAR_I64] = "i8", [SCALAR_U64] = "u8",
        [SCALAR_F32] = "f4", [SCALAR_F64] = "f8"};
    for (ScalarType known = SCALAR_I8; known <= SCALAR_F64 && code.length == 3; known++) {
        bool is_boolean = known == SCALAR_U8 && memcmp(code.text + 1, "b1", 2) == 0;
        if (is_boolean || memcmp(code.text + 1, codes[known], 2) == 0) {
            *type = known;
            *endian = code.text[0] == '>' ? ENDIAN_BIG : ENDIAN_LITTLE;
            return true;
        }
    }
    return FAIL(err, "its voxels have the type `%.*s`: save the labels as integers",
                WORD_SHOWN(code));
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
