// Rotating shapes onto one that is given.
#pragma once

#include "cohort/comparable.h"
#include "linalg/vec3.h"

#include <stdatomic.h>
#include <stdint.h>

// Which notes on units have been shown. Each is shown for one shape, and stored in all.
typedef struct {
    atomic_bool conversion, doubt;
} UnitNotes;

typedef struct {
    Coef coef;
    uint64_t frame;
    double blend; // the share of the way that each shape then moves towards it, or negative
    // Only of one from reference_init.
    Scale scale;
    Comparable set;
    Vec3 center;
    UnitNotes *shown;
} Reference;

// It borrows from the record, which is left with that model alone.
bool reference_init(Reference *reference, Record *record, Model model, Scale scale, double blend,
                    Error *err);
// The stage, which takes a Reference.
bool stage_align(Record *record, const void *settings, Error *err);
// Its last step: stores coefficients that are in the reference's pose.
bool reference_store(const Reference *reference, Record *record, Coef aligned, Error *err);
