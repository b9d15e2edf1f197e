#include "cohort/covariate.h"

#include "base/number.h"
#include "io/scan.h"
#include "io/table/cell.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

// Up to so many numbers with differing letters, as in 1a, 1b and 2a, are names of categories,
// unless the letters are all known units.
enum { FEW_NUMBERS = 4 };

static const char *const SPACES[] = {" ", "\u00A0", "\u202F", NULL};
static const char *const DASHES[] = {"\u2013", "\u2014", "\u2212", NULL};
static const char *const CURRENCIES[] = {"$", "\u20AC", "\u00A3", "\u00A5", NULL};

// The length of the one of `words` that starts the text, or 0.
static size_t prefix_length(const char *text, const char *const *words) {
    for (; *words; words++)
        if (strncmp(text, *words, strlen(*words)) == 0)
            return strlen(*words);
    return 0;
}

static const char *skip_space(const char *text) {
    return text + prefix_length(text, SPACES);
}

// With any marks between its digits.
static const char *end_of_number(const char *text) {
    if (*text == '+' || *text == '-')
        text++;
    for (const char *next = text;; next = skip_space(text)) {
        size_t length = strspn(next, "0123456789.,");
        if (length == 0)
            return text;
        text = next + length;
    }
}

// False if memory runs out. A range or a date has no unit, and is left whole.
static bool split(const char *cell, char **number, const char **unit, Pool *pool) {
    size_t currency = prefix_length(cell, CURRENCIES);
    const char *start = skip_space(cell + currency), *end = end_of_number(start);
    *unit = skip_space(end);
    unsigned char first = (unsigned char)**unit;
    bool is_unit = isalpha(first) || first == '%' || first == '$' ||
                   (first >= 0x80 && !prefix_length(*unit, DASHES));
    if (currency > 0 && !first)
        *unit = pool_text(pool, cell, currency);
    else if (currency > 0 || !is_unit || number_from_text(cell, &(double){0}))
        *unit = "";
    *number = *unit && **unit ? pool_text(pool, start, (size_t)(end - start))
                              : pool_text(pool, cell, strlen(cell));
    return *number && *unit;
}

static int count_subjects(const Covariate *covariate) {
    return covariate->roster->count / covariate->step;
}

static const char *subject_name(const Covariate *covariate, int subject) {
    return covariate->roster->members[subject * covariate->step].record->name;
}

static bool has_few_values(const double *values, int count) {
    double seen[FEW_NUMBERS];
    int found = 0;
    for (int i = 0; i < count; i++) {
        int k = 0;
        while (k < found && seen[k] != values[i])
            k++;
        if (k == FEW_NUMBERS)
            return false;
        seen[k] = values[i];
        found += k == found;
    }
    return true;
}

static bool refuse_mixture(const Covariate *covariate, int one, int other, Error *err) {
    return FAIL(err,
                "`%s` is the number %s for %s but \"%s\" for %s; make it all numbers in one "
                "unit, or all words",
                covariate->name, covariate->cells[one], subject_name(covariate, one),
                covariate->cells[other], subject_name(covariate, other));
}

static bool is_measure(const char *unit) {
    return word_is_among(
        word_of(unit),
        "y|yr|yrs|year|years|m|mo|month|months|w|wk|week|weeks|d|day|days|h|hr|min|s|"
        "kg|g|mg|ug|\u00B5g|lb|l|ml|cm|mm|um|\u00B5m|%");
}

// "1 year" and "2 years" have one unit, but "1 m" and "2 ms" do not.
static size_t singular_length(const char *unit) {
    size_t length = strlen(unit);
    return length > 2 && tolower((unsigned char)unit[length - 1]) == 's' ? length - 1 : length;
}

static bool is_same_unit(const char *a, const char *b) {
    return singular_length(a) == singular_length(b) && strncasecmp(a, b, singular_length(a)) == 0;
}

// Of cells that are all numbers.
static bool check_units(const Covariate *covariate, const char **units, const double *values,
                        bool *numeric, Error *err) {
    int count = count_subjects(covariate), other = -1;
    bool are_measures = true, any_bare = false;
    for (int i = count - 1; i >= 0; i--) {
        any_bare |= !*units[i];
        are_measures &= is_measure(units[i]);
        if (!is_same_unit(units[i], units[0]))
            other = i;
    }
    *numeric = other < 0;
    if (*numeric && *units[0])
        tell_note(&covariate->roster->listener,
                  "note: `%s` is read as numbers in the unit \"%s\": %s is %g", covariate->name,
                  units[0], covariate->cells[0], values[0]);
    return *numeric || (!any_bare && !are_measures && has_few_values(values, count)) ||
           refuse_mixture(covariate, 0, other, err);
}

bool covariate_read_numbers(const Covariate *covariate, double *values, bool *numeric, Error *err) {
    SCOPED_POOL(scratch);
    int count = count_subjects(covariate);
    char **numbers = POOL_NEW(scratch, char *, count);
    const char **units = POOL_NEW(scratch, const char *, count);
    if (!numbers || !units)
        return out_of_memory(err);
    for (int i = 0; i < count; i++)
        if (!split(covariate->cells[i], &numbers[i], &units[i], scratch))
            return out_of_memory(err);
    cells_make_plain(numbers, (size_t)count, 1, false);
    int number = -1, bare = -1, word = -1, words = 0;
    for (int i = count - 1; i >= 0; i--) {
        if (cell_is_ambiguous(numbers[i]))
            return FAIL(err, "%s: the comma in its %s, %s, may or may not be decimal; use a point",
                        subject_name(covariate, i), covariate->name, covariate->cells[i]);
        if (number_from_text(numbers[i], &values[i])) {
            number = i;
            bare = *units[i] ? bare : i;
        } else {
            values[i] = 0;
            word = i;
            words++;
        }
    }
    if (words == 0)
        return check_units(covariate, units, values, numeric, err);
    *numeric = false;
    if (bare >= 0)
        return refuse_mixture(covariate, bare, word, err);
    // Among sites or genotypes, a few may start with a digit.
    return 2 * words >= count || has_few_values(values, count) ||
           refuse_mixture(covariate, number, word, err);
}

void covariate_center(double *values, int count) {
    double origin = values[0], mean = 0;
    for (int i = 0; i < count; i++) {
        values[i] -= origin;
        mean += values[i] / count;
    }
    for (int i = 0; i < count; i++)
        values[i] -= mean;
}
