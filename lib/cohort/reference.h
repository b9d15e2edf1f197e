// Moving shapes onto one that is given.
#pragma once

#include "cohort/comparable.h"
#include "stats/cohort.h"
#include "stream/posed.h"

#include <stdatomic.h>
#include <stdint.h>

// Which notes on units have been shown. Each is shown for one shape, and stored in all.
typedef struct {
    atomic_bool conversion, doubt;
} UnitNotes;

typedef struct {
    Coef coef; // with its place in band 0, if the rule keeps places
    uint64_t frame;
    Posing posing;
    double blend; // the share of the way that each shape then moves towards it, or negative
    // Only of one from reference_init.
    Scale scale;
    Comparable set;
    Space axes; // which the shapes are given before they are moved
    UnitNotes *shown;
} Reference;

// It borrows from the record, which is left with that model alone.
bool reference_init(Reference *reference, Record *record, Model model, Scale scale, AlignRule rule,
                    double blend, Error *err);
// The average of a cohort that is posed so.
bool reference_from_cohort(Reference *reference, const Cohort *cohort, Posing posing, double blend,
                           Pool *pool, Error *err);

// A shape on its way onto a reference.
typedef struct {
    Coef coef;
    Motion axes; // first applied: see record_axes_motion
    Motion fit;  // then this
} Moved;

// Checks that the record may be compared with the reference, leaves it with that model, scale and
// unit, and moves a copy of its coefficients, in its pool, by the reference's rule. A shape cannot
// be moved by itself under a rule of `together`, so it must then be in the reference's frame.
bool reference_match(const Reference *reference, Record *record, Moved *moved, Error *err);
// The distance that this leaves, in which the places count if the rule keeps them.
double reference_distance(const Reference *reference, const Moved *moved);
// Stores a shape that was moved onto the reference, and how. It may change moved.coef.
bool reference_store(const Reference *reference, Record *record, Moved moved, Error *err);

// Fails unless that model has a space for the rule to turn.
bool rule_suits_model(AlignRule rule, Model model, Error *err);
// Gives the record's coefficients their place, if the rule keeps it, and the axes of `space`.
void moved_start(Moved *moved, const Record *record, AlignRule rule, Space space);
