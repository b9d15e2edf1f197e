// Rotating shapes onto one that is given.
#pragma once

#include "cohort/comparable.h"
#include "linalg/vec3.h"

#include <stdint.h>

typedef struct {
    Coef coef;
    uint64_t frame;
    double blend; // the share of the way that each shape then moves towards it, or negative
    // Only of one from reference_init.
    Scale scale;
    Comparable set;
    Vec3 center;
} Reference;

// It borrows from the record, which is left with that model alone.
bool reference_init(Reference *reference, Record *record, Model model, Scale scale, double blend,
                    Error *err);
// The stage, which takes a Reference.
bool stage_align(Record *record, const void *settings, Error *err);
// Its last step: stores coefficients that are in the reference's pose.
bool reference_store(const Reference *reference, Record *record, Coef aligned, Error *err);
