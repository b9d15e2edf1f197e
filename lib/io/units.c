#include "io/units.h"

Unit unit_parse(Word word) {
    for (Unit unit = UNITS; unit->name; unit++)
        if (word_is_among(word, unit->spellings))
            return unit;
    return NULL;
}

bool unit_is_of_time(Word word) {
    return word_is_among(word, "s|sec|secs|second|seconds|ms|msec|millisecond|milliseconds|us|usec|"
                               "\u00B5s|ns|min|mins|minute|minutes|h|hr|hour|hours|day|days|"
                               "frame|frames");
}
