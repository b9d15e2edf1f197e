// Whether the coefficients of several records may be compared or averaged.
#pragma once

#include "cohort/units.h"
#include "stream/fields.h"

// Zero-initialize, then add every shape that has not failed. The names must outlive it.
typedef struct {
    size_t count;
    int degree, highest_degree; // compare at `degree`, the lowest
    const char *lowest_name;
    char map[128]; // its name, since the record may not last
    Scale scale;
    bool any_scale; // set it where size changes nothing
    const char *first_name;
    size_t unknown_handedness_count;
    const char *unknown_handedness_name;
    UnitTally units; // the caller converts each shape to units.unit
} Comparable;

// False, with a message that names both shapes, if its map or scale differs from that of the first.
bool comparable_add(Comparable *set, const Record *record, const Coef *coef, Error *err);

// Notes, once for the whole set: differing degrees or units, unknown maps or handedness.
void comparable_report(const Comparable *set, const Listener *listener);
