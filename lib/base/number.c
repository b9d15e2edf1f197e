#include "base/number.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Plain decimals and integers are read here, since strtod and strtoll make the main pipe over a
// tenth slower on a mesh in text. strtod takes every other number.
__extension__ typedef unsigned __int128 Wide;

enum { MAX_DECIMALS = 27 }; // 5 to this power fits in 63 bits

static bool is_digit(const char *at, const char *end) {
    return at < end && *at >= '0' && *at <= '9';
}

static const char *skip_sign(const char *at, const char *end) {
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

// Appends digits to *value, and stops before it could overflow.
static const char *read_digits(const char *at, const char *end, uint64_t *value) {
    uint64_t sum = *value;
    for (; is_digit(at, end) && sum < UINT64_MAX / 10; at++)
        sum = sum * 10 + (uint64_t)(*at - '0');
    *value = sum;
    return at;
}

// digits / 10^decimals, correctly rounded.
static double decimal_value(uint64_t digits, int decimals) {
    static const uint64_t low[] = {1, 5, 25, 125, 625, 3125, 15625, 78125};
    static const uint64_t high[] = {1, 390625, 152587890625, 59604644775390625};
    if (digits == 0)
        return 0;
    uint64_t five = low[decimals % 8] * high[decimals / 8];
    int up = __builtin_clzll(digits), down = __builtin_clzll(five);
    Wide numerator = (Wide)(digits << up) << 62;
    uint64_t quotient = (uint64_t)(numerator / (five << down));
    // A remainder sets the last bit, which is all that rounding needs to know of it.
    quotient |= (Wide)quotient * (five << down) != numerator;
    return ldexp((double)quotient, down - up - 62 - decimals);
}

// strtod needs a NUL. The copy also stops at a blank, which it would skip, and at the x of "0x".
static const char *parse_with_strtod(const char *text, const char *end, double *value) {
    char copy[1100], *stop; // the longest exact decimal of a double fits
    size_t length = 0;
    for (const char *at = text; at < end && *at >= '+' && !strchr(",xX", *at); at++) {
        if (length + 1 == sizeof copy)
            break;
        copy[length++] = *at;
    }
    copy[length] = '\0';
    *value = strtod(copy, &stop);
    return stop == copy ? NULL : text + (stop - copy);
}

const char *number_parse(const char *text, const char *end, double *value) {
    uint64_t digits = 0;
    const char *first = skip_sign(text, end), *point = read_digits(first, end, &digits);
    const char *fraction = point < end && *point == '.' ? point + 1 : point;
    const char *after = read_digits(fraction, end, &digits);
    bool goes_on = is_digit(after, end) || (after < end && (*after == 'e' || *after == 'E'));
    if (point == first || goes_on || after - fraction > MAX_DECIMALS)
        return parse_with_strtod(text, end, value);
    double size = decimal_value(digits, (int)(after - fraction));
    *value = *text == '-' ? -size : size;
    return after;
}

const char *integer_parse(const char *text, const char *end, long long *value) {
    uint64_t digits = 0;
    const char *first = skip_sign(text, end), *after = read_digits(first, end, &digits);
    if (after == first || digits > LLONG_MAX || is_digit(after, end))
        return NULL;
    *value = *text == '-' ? -(long long)digits : (long long)digits;
    return after;
}

bool number_from_text(const char *text, double *value) {
    const char *end = text + strlen(text);
    return number_parse(text, end, value) == end && isfinite(*value);
}

// Whether digits * 10^exponent is read as `size`.
static bool reads_back(uint64_t digits, int exponent, double size) {
    if (exponent <= 0 && -exponent <= MAX_DECIMALS)
        return decimal_value(digits, -exponent) == size;
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", digits, exponent);
    return strtod(text, NULL) == size;
}

// The 17 digits that always read back, or those rounded to 15 or 16 if they do too. A shorter rule
// would choose other last digits, and stored streams would no longer copy byte for byte.
size_t number_format(char text[NUMBER_TEXT_SIZE], double value) {
    if (!isfinite(value))
        return (size_t)snprintf(text, NUMBER_TEXT_SIZE, "%g", isnan(value) ? NAN : value);
    snprintf(text, NUMBER_TEXT_SIZE, "%.16e", fabs(value));
    uint64_t digits = (uint64_t)(text[0] - '0');
    const char *mark = read_digits(text + 2, text + NUMBER_TEXT_SIZE, &digits);
    int exponent = (int)strtol(mark + 1, NULL, 10) - 16;
    uint64_t finest = abs(exponent + 1) <= MAX_DECIMALS ? 10 : 100;
    for (uint64_t step = 100; step >= finest; step /= 10) {
        uint64_t rounded = (digits + step / 2) / step * step;
        if (!reads_back(rounded, exponent, fabs(value)))
            continue;
        snprintf(text, NUMBER_TEXT_SIZE, "%" PRIu64 "e%d", rounded, exponent);
        return (size_t)snprintf(text, NUMBER_TEXT_SIZE, "%.16Lg",
                                copysignl(strtold(text, NULL), value));
    }
    return (size_t)snprintf(text, NUMBER_TEXT_SIZE, "%.17g", value);
}
