// The units of shapes that are to be compared. All are taken to the first one that is known.
#pragma once

#include "cohort/listener.h"
#include "harm/coef.h"
#include "stream/world.h"

// Zero-initialize to start. Setting `unit` then chooses the one to convert to.
typedef struct {
    Unit unit;
    Unit other;              // of the first shape that needs converting
    size_t known, converted; // shapes with a unit, and with another one
    double log_size_sum;     // of those with a unit, once converted
    size_t unknown;
    double least_unknown, greatest_unknown; // sizes
} UnitTally;

// coef is the record's, before any conversion.
void unit_tally_add(UnitTally *tally, const Record *record, const Coef *coef);
// Whether shapes that state no unit are so much larger or smaller that theirs must be another.
bool unit_tally_is_doubtful(const UnitTally *tally);
// Notes, once for the whole set: a conversion, and such a doubt.
void unit_tally_report(const UnitTally *tally, const Listener *listener);

// Converts all the lengths of a record that holds coefficients and no mesh. If either unit is not
// known, nothing changes.
bool record_convert_unit(Record *record, Unit unit, Error *err);
