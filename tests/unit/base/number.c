#include "base/number.h"

#include "base/random.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double any_double(Random *random) {
    if (random_below(random, 4) > 0)
        return random_normal(random) * pow(10, random_below(random, 36) - 16);
    return ldexp(random_uniform(random) - 0.5, random_below(random, 2098) - 1074);
}

static const char *parse(const char *text, double *value) {
    return number_parse(text, text + strlen(text), value);
}

TEST(formatted_numbers_read_back_exactly) {
    Random random = {1};
    for (int i = 0; i < 100000; i++) {
        char text[NUMBER_TEXT_SIZE];
        double value = any_double(&random), again;
        size_t length = number_format(text, value);
        CHECK(strtod(text, NULL) == value);
        CHECK(parse(text, &again) == text + length && again == value);
    }
}

TEST(parsing_rounds_as_the_c_library_does) {
    Random random = {2};
    for (int i = 0; i < 100000; i++) {
        char text[400];
        double value = any_double(&random);
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "%.*f", random_below(&random, 24), value);
        CHECK(parse(text, &value) == text + strlen(text) && value == strtod(text, NULL));
    }
}

TEST(short_numbers_stay_short) {
    const char *texts[] = {"0.1", "-2.5", "100", "0.0001",           "1e-05", "1e+22", "1.5e-200",
                           "0",   "inf",  "-0",  "2000000000000000", "1e+16"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        char text[NUMBER_TEXT_SIZE];
        number_format(text, strtod(texts[i], NULL));
        CHECK(strcmp(text, texts[i]) == 0);
    }
}

TEST(what_is_no_number_is_refused) {
    const char *texts[] = {"", "-", ".", "e5", " 1", "x", "--1"};
    double value;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        CHECK(!parse(texts[i], &value));
    CHECK(parse("0x10", &value) && value == 0);
    CHECK(parse(".0x1", &value) && value == 0);
    long long whole;
    const char *huge = "92233720368547758080";
    CHECK(!integer_parse(huge, huge + strlen(huge), &whole));
    CHECK(parse("NaN", &value) && isnan(value));
}
