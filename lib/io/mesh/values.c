#include "io/mesh/values.h"

#include <math.h>

bool values_next(Values *values, double *value) {
    Scan *scan = &values->scan;
    if (!values->binary)
        return scan_more(scan) && scan_number(scan, value);
    size_t size = scalar_size(values->type);
    if (scan_left(scan) < size)
        return false;
    *value = scalar_read(scan->at, values->type, values->endian);
    scan->at += size;
    return true;
}

bool values_triple(Values *values, double triple[3]) {
    return values_next(values, &triple[0]) && values_next(values, &triple[1]) &&
           values_next(values, &triple[2]);
}

bool values_skip(Values *values, size_t count) {
    double value;
    for (size_t i = 0; i < count; i++)
        if (!values_next(values, &value))
            return false;
    return true;
}

bool values_append(Values *values, size_t count, Buffer *numbers, Error *err) {
    for (size_t i = 0; i < count; i++) {
        double value;
        if (!values_next(values, &value))
            return LACKING(values, err, "value %zu of %zu", i + 1, count);
        buffer_add(numbers, &value, sizeof value);
    }
    return true;
}

bool values_count(Values *values, size_t *count) {
    Values ahead = *values;
    double value;
    if (!values_next(&ahead, &value) || !(value >= 0 && value < 0x1p53) || value != floor(value))
        return false;
    *count = (size_t)value;
    *values = ahead;
    return true;
}

bool scan_scalar_type(Scan *scan, ScalarType *type, Error *err) {
    Scan before = *scan;
    return scalar_type_parse(scan_word(scan), type) || EXPECTED(&before, err, "a type of number");
}

void values_complain(const Values *values, Error *err) {
    const char *expected = err->message;
    Scan scan = values->scan;
    size_t byte = (size_t)(scan.at - scan.start);
    if (!values->binary) {
        scan_more(&scan);
        scan_complain(&scan, err);
    } else if (scan_left(&scan) < scalar_size(values->type)) {
        error_set(err, ERROR_OTHER,
                  "the file is cut off at byte %zu, before %s: copy or export it again", byte,
                  expected);
    } else {
        error_set(err, ERROR_OTHER,
                  "byte %zu: expected %s, but the number there is negative or not whole", byte,
                  expected);
    }
}
