// One table of options gives a command its parser, its --help and its `stage` field.
#pragma once

#include "base/buffer.h"
#include "harm/model.h"

// The arguments of an option that may be repeated, in order.
enum { MAX_REPEATS = 256 };
typedef struct {
    const char *items[MAX_REPEATS];
    int count;
} Texts;

// Set one target, which holds the default. With `flag` and `choice` together the argument is
// optional, as in --wide[=normalized]. A table ends with an empty entry.
typedef struct {
    const char *name;     // after "--"; may be NULL if there is a letter
    char letter;          // after "-"
    const char *argument; // as help shows it; for a choice, the words themselves: "face|vertex"
    const char *help;     // one line, with any default in brackets
    bool *flag;
    int *integer; // from min to max; a default outside that range means "not given"
    double *real; // likewise
    int *choice;  // the index of the word; a default of -1 means "not given"
    Model *model; // by name; a default of NULL means "not given"
    const char **text;
    Texts *texts;
    double min, max;
    double automatic;  // unless 0, what the word "auto" sets a real to
    bool names_output; // so it stays out of the `stage` field, lest a file's name change its bytes
    // N for an option that is new in release 1.N. An abbreviation means an option of the earliest
    // release that it fits, so it keeps its meaning. A new name must not abbreviate an older one.
    int since;
} Option;

enum { MAX_OPTIONS = 48 };

// Sets the targets, and leaves the operands in argv from *first_operand on.
bool options_parse(const Option *options, int argc, char **argv, int *first_operand, Error *err);
void options_help(const Option *options, Buffer *out);
// The options in force, defaults included, each after a space. add_text writes the user's texts.
void options_describe(const Option *options, void (*add_text)(Buffer *, const char *), Buffer *out);
// Copies a table, and returns its empty last entry in the copy.
Option *options_copy(Option *copy, const Option *options);

// The options that several commands share. A Scale is held in an int.
#define OPTION_MODEL(target, default_name)                                                         \
    {                                                                                              \
        "model", .argument = "radial|coord", .model = (target),                                    \
                 .help = "expand the radius, or the coordinates [" default_name "]"                \
    }
#define OPTION_SCALE(target)                                                                       \
    {                                                                                              \
        "scale", .argument = "none|f0|norm", .choice = (target),                                   \
                 .help = "keep size, or divide by the mean radius or the norm [none]"              \
    }
#define OPTION_EDGE(target, default_text)                                                          \
    {                                                                                              \
        "edge",                                                                                    \
            .argument = "X|auto", .real = (target), .min = 0.003, .max = 2,                        \
            .automatic = EDGE_AUTO,                                                                \
            .help = "longest edge on the sphere; the error goes as its square [" default_text "]"  \
    }
#define OPTION_SEED(target)                                                                        \
    {                                                                                              \
        "seed", .argument = "N", .integer = (target), .max = 2147483647,                           \
                .help = "seed of the random choices [1]"                                           \
    }
#define OPTION_PRECISION(target)                                                                   \
    {                                                                                              \
        "precision", .argument = "BITS", .integer = (target), .min = MIN_PRECISION,                \
                     .max = MAX_PRECISION,                                                         \
                     .help = "compute and print with this many bits, 53 to 1024 [doubles]"         \
    }
