#include "cmd/common/options.h"

#include "base/number.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { LONG_OPTION = 256, SPELLING_SIZE = 64, HELP_COLUMN = 28 };

static bool is_last(const Option *option) {
    return !option->name && !option->letter;
}

static const char *spell(const Option *option, char text[SPELLING_SIZE]) {
    if (option->name)
        snprintf(text, SPELLING_SIZE, "--%s", option->name);
    else
        snprintf(text, SPELLING_SIZE, "-%c", option->letter);
    return text;
}

// The start of word number `index` in "a|b|c", or NULL.
static const char *choice_word(const char *words, int index) {
    for (; words && index > 0; index--)
        words = strchr(words, '|') ? strchr(words, '|') + 1 : NULL;
    return index < 0 ? NULL : words;
}

static bool set_choice(const Option *option, const char *value, Error *err) {
    const char *word;
    for (int i = 0; (word = choice_word(option->argument, i)); i++) {
        if (strcspn(word, "|") == strlen(value) && strncmp(word, value, strlen(value)) == 0) {
            *option->choice = i;
            return true;
        }
    }
    return FAIL(err, "one of %s", option->argument);
}

static bool set_model(const Option *option, const char *value, Error *err) {
    EACH_MODEL (model)
        if (strcmp(model->name, value) == 0) {
            *option->model = model;
            return true;
        }
    return FAIL(err, "one of %s", option->argument);
}

static bool in_range(const Option *option, double value) {
    return value >= option->min && value <= option->max;
}

static bool set_number(const Option *option, const char *value, Error *err) {
    double number;
    if (option->automatic != 0 && strcmp(value, "auto") == 0) {
        *option->real = option->automatic;
        return true;
    }
    if (!number_from_text(value, &number) || !in_range(option, number) ||
        (option->integer && number != (int)number))
        return FAIL(err, "a %snumber from %.10g to %.10g%s", option->integer ? "whole " : "",
                    option->min, option->max, option->automatic != 0 ? ", or auto" : "");
    if (option->integer)
        *option->integer = (int)number;
    else
        *option->real = number;
    return true;
}

static bool set_option(const Option *option, const char *value, Error *err) {
    if (option->flag)
        *option->flag = true;
    if (!value)
        return true;
    if (option->text) {
        *option->text = value;
        return true;
    }
    char name[SPELLING_SIZE];
    if (option->texts) {
        if (option->texts->count == MAX_REPEATS)
            return FAIL(err, "%s is given over %d times", spell(option, name), MAX_REPEATS);
        option->texts->items[option->texts->count++] = value;
        return true;
    }
    bool ok = option->choice  ? set_choice(option, value, err)
              : option->model ? set_model(option, value, err)
                              : set_number(option, value, err);
    return ok ||
           FAIL_AGAIN(err, "%s takes %s, not \"%s\"", spell(option, name), err->message, value);
}

static const Option *find_option(const Option *options, int code) {
    if (code >= LONG_OPTION)
        return &options[code - LONG_OPTION];
    while (options->letter != code)
        options++;
    return options;
}

static int argument_need(const Option *option) {
    if (!option->flag)
        return required_argument;
    return option->choice ? optional_argument : no_argument;
}

// The earliest release in which the next option among the words, such as "--fr=x", had a meaning.
static int release_meant(const Option *options, char **words) {
    while (*words && ((*words)[0] != '-' || strcmp(*words, "-") == 0))
        words++;
    int release = INT_MAX;
    if (!*words || (*words)[1] != '-')
        return release;
    const char *typed = *words + 2;
    for (const Option *option = options; !is_last(option); option++)
        if (option->name && strncmp(option->name, typed, strcspn(typed, "=")) == 0)
            release = option->since < release ? option->since : release;
    return release;
}

// getopt_long, which is shown no option that is newer than the one that is meant.
static int next_code(const Option *options, int argc, char **argv) {
    struct option names[MAX_OPTIONS + 1] = {0}, *name = names;
    char letters[2 * MAX_OPTIONS + 2] = ":", *letter = letters + 1;
    int release = release_meant(options, argv + optind);
    for (int i = 0; i < MAX_OPTIONS && !is_last(&options[i]); i++) {
        const Option *option = &options[i];
        if (option->name && option->since <= release)
            *name++ = (struct option){option->name, argument_need(option), NULL, LONG_OPTION + i};
        if (option->letter)
            *letter++ = option->letter;
        if (option->letter && argument_need(option) == required_argument)
            *letter++ = ':';
    }
    return getopt_long(argc, argv, letters, names, NULL);
}

bool options_parse(const Option *options, int argc, char **argv, int *first_operand, Error *err) {
    bool given[MAX_OPTIONS] = {0};
    for (int code; (code = next_code(options, argc, argv)) != -1;) {
        if (code == ':')
            return FAIL(err, "%s needs a value", argv[optind - 1]);
        if (code == '?' && optopt >= LONG_OPTION)
            return FAIL(err, "--%s takes no value", find_option(options, optopt)->name);
        if (code == '?')
            return optopt ? FAIL(err, "unknown option -%c", optopt)
                          : FAIL(err, "unknown option %s", argv[optind - 1]);
        const Option *option = find_option(options, code);
        char spelling[SPELLING_SIZE];
        // A second file or list is meant to add to the first, not to replace it.
        if (option->text && given[option - options] && strcmp(*option->text, optarg) != 0)
            return FAIL(err, "%s is given twice, but takes one %s", spell(option, spelling),
                        option->argument);
        given[option - options] = true;
        if (!set_option(option, option->flag && !option->choice ? NULL : optarg, err))
            return false;
    }
    *first_operand = optind;
    return true;
}

void options_help(const Option *options, Buffer *out) {
    for (const Option *option = options; !is_last(option); option++) {
        size_t start = out->size;
        char name[SPELLING_SIZE];
        buffer_text(out, "  ");
        if (option->letter && option->name)
            buffer_printf(out, "-%c, ", option->letter);
        buffer_text(out, spell(option, name));
        if (option->argument)
            buffer_printf(out, option->flag ? "[=%s]" : " %s", option->argument);
        int width = (int)(out->size - start);
        if (width > HELP_COLUMN - 2) {
            buffer_char(out, '\n');
            width = 0;
        }
        buffer_printf(out, "%*s%s\n", HELP_COLUMN - width, "", option->help);
    }
}

static void describe_text(const Option *option, const char *text,
                          void (*add_text)(Buffer *, const char *), Buffer *out) {
    char name[SPELLING_SIZE];
    buffer_printf(out, " %s ", spell(option, name));
    add_text(out, text);
}

static void describe_setting(const Option *option, Buffer *out) {
    char name[SPELLING_SIZE], number[NUMBER_TEXT_SIZE];
    const char *value = NULL;
    if (option->choice)
        value = choice_word(option->argument, *option->choice);
    if (option->model && *option->model)
        value = (*option->model)->name;
    if (option->integer || option->real) {
        double real = option->integer ? *option->integer : *option->real;
        number_format(number, real);
        value = in_range(option, real) ? number : NULL;
        if (option->automatic != 0 && real == option->automatic)
            value = "auto";
    }
    if (value || option->flag)
        buffer_printf(out, " %s", spell(option, name));
    if (value) {
        buffer_char(out, option->flag ? '=' : ' ');
        buffer_add(out, value, strcspn(value, "|"));
    }
}

void options_describe(const Option *options, void (*add_text)(Buffer *, const char *),
                      Buffer *out) {
    for (const Option *option = options; !is_last(option); option++) {
        if (option->names_output || (option->flag && !*option->flag))
            continue;
        if (option->text && *option->text)
            describe_text(option, *option->text, add_text, out);
        for (int i = 0; option->texts && i < option->texts->count; i++)
            describe_text(option, option->texts->items[i], add_text, out);
        describe_setting(option, out);
    }
}

Option *options_copy(Option *copy, const Option *options) {
    for (; options && !is_last(options); options++)
        *copy++ = *options;
    *copy = (Option){0};
    return copy;
}
