#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Everyday numbers are converted exactly in 128-bit integers; the C library takes the rest.
__extension__ typedef unsigned __int128 Wide;

enum { MAX_FIVE_POWER = 27, MAX_EXACT_DIGITS = 19, ROUND_TRIP_DIGITS = 17 };

// The value digits * 10^exponent.
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

static uint64_t five_to(int power) {
    static const uint64_t low[] = {1, 5, 25, 125, 625, 3125, 15625, 78125};
    static const uint64_t high[] = {1, 390625, 152587890625, 59604644775390625};
    return low[power % 8] * high[power / 8];
}

static uint64_t ten_to(int power) {
    return five_to(power) << power;
}

static double two_to(int power) {
    uint64_t bits = (uint64_t)(power + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool is_everyday(Decimal decimal) {
    return abs(decimal.exponent) <= MAX_FIVE_POWER;
}

static double everyday_value(Decimal decimal) {
    uint64_t five = five_to(abs(decimal.exponent));
    if (decimal.exponent >= 0)
        return (double)((Wide)decimal.digits * five) * two_to(decimal.exponent);
    if ((decimal.digits | five) >> 53 == 0 || decimal.digits == 0)
        return (double)decimal.digits / (double)five * two_to(decimal.exponent);
    int up = __builtin_clzll(decimal.digits), down = __builtin_clzll(five);
    Wide numerator = (Wide)(decimal.digits << up) << 62;
    uint64_t quotient = (uint64_t)(numerator / (five << down));
    // A remainder sets the last bit, which is all that rounding needs to know of it.
    quotient |= (Wide)quotient * (five << down) != numerator;
    return (double)(int64_t)quotient * two_to(decimal.exponent - 62 - up + down);
}

static bool is_digit(char character) {
    return (unsigned char)(character - '0') < 10;
}

// Eight digits at once, by halving: pairs, fours, then all.
static bool read_eight_digits(const char *text, uint64_t *value) {
    uint64_t word;
    memcpy(&word, text, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= 0x3030303030303030;
    if ((word | (word + 0x0606060606060606)) & 0xf0f0f0f0f0f0f0f0)
        return false;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    *value = *value * 100000000 + ((word * 10000 + (word >> 32)) & 0xffffffff);
    return true;
}

static const char *read_digits(const char *at, const char *end, uint64_t *value) {
    for (; at < end && is_digit(*at); at++)
        *value = *value * 10 + (uint64_t)(*at - '0');
    return at;
}

static const char *skip_zeros(const char *at, const char *end) {
    while (at < end && *at == '0')
        at++;
    return at;
}

static const char *parse_with_libc(const char *text, const char *end, double *value) {
    char copy[1100], *stop; // the longest exact decimal of a double fits
    size_t length = (size_t)(end - text);
    if (length >= sizeof copy)
        return NULL;
    memcpy(copy, text, length);
    copy[length] = '\0';
    *value = strtod(copy, &stop);
    return stop == copy ? NULL : text + (stop - copy);
}

static const char *parse_special(const char *text, const char *word, const char *end,
                                 double *value) {
    const char *stop = word;
    while (stop < end && (unsigned char)((*stop | 32) - 'a') < 26)
        stop++;
    return stop == word ? NULL : parse_with_libc(text, stop, value);
}

const char *number_parse(const char *text, const char *end, double *value) {
    const char *first = text + (text < end && (*text == '-' || *text == '+'));
    const char *significant = skip_zeros(first, end);
    uint64_t digits = 0;
    const char *at = read_digits(significant, end, &digits);
    ptrdiff_t count = at - significant, exponent = 0;
    bool any = at > first;
    if (at < end && *at == '.') {
        const char *fraction = ++at;
        at = significant = count == 0 ? skip_zeros(at, end) : at;
        while (end - at >= 8 && read_eight_digits(at, &digits))
            at += 8;
        at = read_digits(at, end, &digits);
        count += at - significant;
        exponent = fraction - at;
        any |= at > fraction;
    }
    if (!any)
        return parse_special(text, first, end, value);
    if (at < end && (*at == 'e' || *at == 'E')) {
        long long power;
        const char *after = integer_parse(at + 1, end, &power);
        if (after) {
            exponent += power > 9999 ? 9999 : power < -9999 ? -9999 : power;
            at = after;
        }
    }
    if (count > MAX_EXACT_DIGITS || exponent > MAX_FIVE_POWER || exponent < -MAX_FIVE_POWER)
        return parse_with_libc(text, at, value);
    *value = everyday_value((Decimal){digits, (int)exponent}) * (1 - 2 * (*text == '-'));
    return at;
}

const char *integer_parse(const char *text, const char *end, long long *value) {
    const char *first = text + (text < end && (*text == '-' || *text == '+'));
    uint64_t digits = 0;
    const char *at = read_digits(first, end, &digits);
    if (at == first || digits > LLONG_MAX ||
        (at - first > MAX_EXACT_DIGITS && at - skip_zeros(first, at) > MAX_EXACT_DIGITS))
        return NULL;
    *value = *text == '-' ? -(long long)digits : (long long)digits;
    return at;
}

// A positive value to at least 17 digits, which always read back exactly.
static Decimal full_decimal(double value) {
    int binary;
    uint64_t mantissa = (uint64_t)(frexp(value, &binary) * 0x1p53);
    int power = ROUND_TRIP_DIGITS - 1 - (int)floor((binary - 1) * 0.30102999566398120);
    if (power >= 2 && power <= MAX_FIVE_POWER) {
        for (;; power--) {
            Wide scaled = (Wide)mantissa * five_to(power) << 4;
            uint64_t digits = (uint64_t)(((scaled >> (56 - binary - power)) + 1) >> 1);
            if (digits < ten_to(ROUND_TRIP_DIGITS))
                return (Decimal){digits, -power};
        }
    }
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%.16e", value);
    uint64_t digits = (uint64_t)(text[0] - '0');
    const char *mark = read_digits(text + 2, text + sizeof text, &digits);
    return (Decimal){digits, (int)strtol(mark + 1, NULL, 10) - (ROUND_TRIP_DIGITS - 1)};
}

static double decimal_value(Decimal decimal) {
    if (is_everyday(decimal))
        return everyday_value(decimal);
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%llue%d", (unsigned long long)decimal.digits, decimal.exponent);
    return strtod(text, NULL);
}

static Decimal short_decimal(double value) {
    Decimal best = full_decimal(value);
    Decimal fifteen = {(best.digits + 50) / 100, best.exponent + 2};
    Decimal sixteen = {(best.digits + 5) / 10, best.exponent + 1};
    // Half the spacing of doubles is at most 11.2 units of the 17th digit.
    if ((best.digits + 12) % 100 <= 24 && decimal_value(fifteen) == value)
        best = fifteen;
    else if (is_everyday(sixteen) && everyday_value(sixteen) == value)
        best = sixteen;
    for (; best.digits % 10 == 0; best.digits /= 10)
        best.exponent++;
    return best;
}

static char *put(char *at, const char *text, int length) {
    return (char *)memcpy(at, text, (size_t)length) + length;
}

static char *put_exponent(char *at, int exponent) {
    *at++ = 'e';
    *at++ = exponent < 0 ? '-' : '+';
    exponent = abs(exponent);
    if (exponent >= 100)
        *at++ = (char)('0' + exponent / 100);
    *at++ = (char)('0' + exponent / 10 % 10);
    *at++ = (char)('0' + exponent % 10);
    return at;
}

// Laid out as printf's %g would.
static char *put_decimal(char *at, Decimal decimal) {
    char store[NUMBER_TEXT_SIZE], *digits = store + sizeof store;
    for (uint64_t rest = decimal.digits; rest > 0; rest /= 10)
        *--digits = (char)('0' + rest % 10);
    int count = (int)(store + sizeof store - digits), whole = count + decimal.exponent;
    bool scientific = whole < -3 || whole > 16;
    if (!scientific && whole <= 0)
        return put(put(at, "0.000", 2 - whole), digits, count);
    if (!scientific && whole >= count)
        return put(put(at, digits, count), "0000000000000000", whole - count);
    int before = scientific ? 1 : whole;
    at = put(at, digits, before);
    if (count > before)
        at = put(put(at, ".", 1), digits + before, count - before);
    return scientific ? put_exponent(at, whole - 1) : at;
}

size_t number_format(char text[NUMBER_TEXT_SIZE], double value) {
    char *at = text;
    if (signbit(value) && !isnan(value))
        *at++ = '-';
    if (!isfinite(value))
        at = put(at, isnan(value) ? "nan" : "inf", 3);
    else if (value == 0)
        *at++ = '0';
    else
        at = put_decimal(at, short_decimal(fabs(value)));
    *at = '\0';
    return (size_t)(at - text);
}

bool number_from_text(const char *text, double *value) {
    const char *end = text + strlen(text);
    return number_parse(text, end, value) == end && isfinite(*value);
}
